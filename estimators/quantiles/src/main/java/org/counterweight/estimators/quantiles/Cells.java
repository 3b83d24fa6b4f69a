package org.counterweight.estimators.quantiles;

import java.io.Serializable;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;

/** One arm's rows in the cells between some cuts: each cell's positive and negative weight, and its least and greatest value. */
final class Cells implements Serializable {
    private static final int GAIN = 0;
    private static final int LOSS = 1;
    private static final int MIN = 2;
    private static final int MAX = 3;
    private static final int WIDTH = 4;

    private static final Cells NONE = new Cells(0);

    /** A cell's four numbers lie together. */
    private final double[] cells;

    private Cells(int count) {
        cells = new double[WIDTH * count];
        for (int cell = 0; cell < cells.length; cell += WIDTH) {
            cells[cell + MIN] = Double.POSITIVE_INFINITY;
            cells[cell + MAX] = Double.NEGATIVE_INFINITY;
        }
    }

    /** Returns the pass that fills them. A value at a cut belongs to the cell below. */
    static Pass<Cells> of(Expr value, Expr weight, double[] cuts) {
        return new Fill(value, weight, cuts);
    }

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Fill(Expr value, Expr weight, double[] cuts) implements Pass<Cells> {
        @Override
        public Cells over(RowBlock block) {
            double[] weights = block.values(weight);
            if (block.isZero(weights)) {
                return NONE;
            }
            double[] values = block.values(value);
            Cells filled = new Cells(cuts.length + 1);
            for (int i = 0; i < block.size(); i++) {
                if (weights[i] != 0) {
                    filled.add(
                            WIDTH * cutsBelow(values[i]),
                            Math.max(0, weights[i]),
                            Math.max(0, -weights[i]),
                            values[i],
                            values[i]);
                }
            }
            return filled;
        }

        /** The search has no branch that depends on the value. */
        private int cutsBelow(double x) {
            int first = 0;
            for (int length = cuts.length + 1; length > 1; length -= length / 2) {
                first += cuts[first + length / 2 - 1] < x ? length / 2 : 0;
            }
            return first;
        }

        @Override
        public Cells merge(Cells earlier, Cells later) {
            if (earlier.size() == 0) {
                return later;
            }
            for (int cell = 0; cell < later.size(); cell++) {
                if (!later.isEmpty(cell)) {
                    earlier.add(WIDTH * cell, later.gain(cell), later.loss(cell), later.min(cell), later.max(cell));
                }
            }
            return earlier;
        }
    }

    private void add(int place, double gain, double loss, double min, double max) {
        cells[place + GAIN] += gain;
        cells[place + LOSS] += loss;
        cells[place + MIN] = Math.min(cells[place + MIN], min);
        cells[place + MAX] = Math.max(cells[place + MAX], max);
    }

    int size() {
        return cells.length / WIDTH;
    }

    boolean isEmpty(int cell) {
        return min(cell) > max(cell);
    }

    double gain(int cell) {
        return cells[WIDTH * cell + GAIN];
    }

    double loss(int cell) {
        return cells[WIDTH * cell + LOSS];
    }

    double min(int cell) {
        return cells[WIDTH * cell + MIN];
    }

    double max(int cell) {
        return cells[WIDTH * cell + MAX];
    }
}
