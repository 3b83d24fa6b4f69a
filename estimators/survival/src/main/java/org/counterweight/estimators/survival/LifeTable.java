package org.counterweight.estimators.survival;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;

/** The weights of the events and of the censored rows at each distinct time, in order. */
final class LifeTable implements Serializable {
    /** Each time costs memory in one place, even on Spark. */
    private static final int MAX_TIMES = 20_000_000;

    private static final int TIME = 0;
    private static final int EVENTS = 1;
    private static final int CENSORED = 2;
    private static final int ROWS = 3;
    private static final int WIDTH = 4;

    /** A time's four numbers lie together, so that merging reads memory once. */
    private final double[] cells;

    private LifeTable(double[] cells) {
        this.cells = cells;
    }

    /** Returns the pass that tabulates the rows with weight. */
    static Pass<LifeTable> of(Expr time, Expr event, Expr weight) {
        return new Tabulate(time, event, weight);
    }

    private record Tabulate(Expr time, Expr event, Expr weight) implements Pass<LifeTable> {
        @Override
        public LifeTable over(RowBlock block) {
            double[] weights = block.values(weight);
            if (block.isZero(weights)) {
                return new LifeTable(new double[0]);
            }
            double[] times = block.values(time);
            double[] events = block.values(event);
            double[] sorted = new double[block.size()];
            int count = 0;
            for (int i = 0; i < block.size(); i++) {
                if (weights[i] != 0) {
                    sorted[count++] = times[i] + 0.0;
                }
            }
            Arrays.sort(sorted, 0, count);
            int distinct = 0;
            for (int i = 0; i < count; i++) {
                if (i == 0 || sorted[i] != sorted[distinct - 1]) {
                    sorted[distinct++] = sorted[i];
                }
            }
            double[] cells = new double[WIDTH * distinct];
            for (int i = 0; i < block.size(); i++) {
                if (weights[i] != 0) {
                    int cell = WIDTH * Arrays.binarySearch(sorted, 0, distinct, times[i] + 0.0);
                    cells[cell + TIME] = times[i] + 0.0;
                    cells[cell + (events[i] == 0 ? CENSORED : EVENTS)] += weights[i];
                    cells[cell + ROWS]++;
                }
            }
            return new LifeTable(cells);
        }

        @Override
        public LifeTable merge(LifeTable earlier, LifeTable later) {
            return earlier.plus(later);
        }
    }

    LifeTable plus(LifeTable other) {
        double[] a = cells;
        double[] b = other.cells;
        if (a.length == 0 || b.length == 0) {
            return a.length == 0 ? other : this;
        }
        double[] merged = new double[a.length + b.length];
        int length = 0;
        for (int i = 0, j = 0; i < a.length || j < b.length; length += WIDTH) {
            double next = Math.min(
                    i < a.length ? a[i] : Double.POSITIVE_INFINITY, j < b.length ? b[j] : Double.POSITIVE_INFINITY);
            if (i < a.length && a[i] == next) {
                add(a, i, merged, length);
                i += WIDTH;
            }
            if (j < b.length && b[j] == next) {
                add(b, j, merged, length);
                j += WIDTH;
            }
            merged[length] = next;
        }
        if (length > WIDTH * MAX_TIMES) {
            throw new InputException("There are more than " + Phrases.count(MAX_TIMES)
                    + " different times, which is the limit. Round them.");
        }
        return new LifeTable(length == merged.length ? merged : Arrays.copyOf(merged, length));
    }

    private static void add(double[] from, int cell, double[] into, int place) {
        into[place + EVENTS] += from[cell + EVENTS];
        into[place + CENSORED] += from[cell + CENSORED];
        into[place + ROWS] += from[cell + ROWS];
    }

    int size() {
        return cells.length / WIDTH;
    }

    double time(int k) {
        return cells[WIDTH * k + TIME];
    }

    double events(int k) {
        return cells[WIDTH * k + EVENTS];
    }

    double censored(int k) {
        return cells[WIDTH * k + CENSORED];
    }

    /** Returns the weight of the rows at each time or later, and then zero. */
    double[] atRisk() {
        double[] sums = new double[size() + 1];
        for (int k = size() - 1; k >= 0; k--) {
            sums[k] = sums[k + 1] + censored(k) + events(k);
        }
        return sums;
    }

    /** Returns the number of the rows at each time or later, and then zero. */
    long[] rowsAtRisk() {
        long[] sums = new long[size() + 1];
        for (int k = size() - 1; k >= 0; k--) {
            sums[k] = sums[k + 1] + (long) cells[WIDTH * k + ROWS];
        }
        return sums;
    }

    Times times() {
        return new Times(IntStream.range(0, size()).mapToDouble(this::time).toArray());
    }
}
