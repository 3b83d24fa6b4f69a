package org.counterweight.estimators.survival;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Pass;

/** The weights of the rows that end, and of those that enter, at each distinct time, in order. */
final class LifeTable implements Serializable {
    /** Each time costs memory in one place, even on Spark. */
    private static final int MAX_TIMES = 20_000_000;

    private static final int TIME = 0;
    private static final int EVENTS = 1;
    private static final int COMPETING = 2;

    /** The weight and the number of the rows that leave the risk set, less those of the rows that enter it. */
    private static final int LEAVING = 3;

    private static final int ROWS = 4;
    private static final int WIDTH = 5;

    /** A time's numbers lie together, so that merging reads memory once. */
    private final double[] cells;

    private LifeTable(double[] cells) {
        this.cells = cells;
    }

    /**
     * Asks a batch for the table of the rows with weight.
     *
     * @param batch of a sample whose own weights are 1
     * @param weight a row's when it leaves
     * @param entering that when it enters
     */
    static Supplier<LifeTable> of(Batch batch, History history, Expr weight, Expr entering) {
        if (history.grid().isPresent()) {
            return onGrid(batch, history, history.grid().get(), weight, entering);
        }
        return batch.add(new Tabulate(
                Stream.concat(Stream.of(history.event(), history.competing(), history.time()), history.entry().stream())
                        .toList(),
                weight,
                entering));
    }

    /** Times that are known beforehand need no sorting. */
    private static Supplier<LifeTable> onGrid(Batch batch, History history, TimeGrid grid, Expr weight, Expr entering) {
        int size = grid.times().size();
        Expr counted = Expr.one().when(weight);
        Supplier<double[][]> leaving = batch.sumsByCode(
                grid.exit(),
                size,
                List.of(history.event().times(weight), history.competing().times(weight), weight, counted));
        Supplier<double[][]> joining = history.entry().isPresent()
                ? batch.sumsByCode(grid.entry(), size, List.of(entering, counted))
                : () -> new double[2][size];
        return () -> {
            double[][] out = leaving.get();
            double[][] in = joining.get();
            return new LifeTable(IntStream.range(0, size)
                    .filter(k -> out[3][k] + in[1][k] > 0)
                    .mapToObj(k -> DoubleStream.of(
                            grid.times().at(k), out[0][k], out[1][k], out[2][k] - in[0][k], out[3][k] - in[1][k]))
                    .flatMapToDouble(cell -> cell)
                    .toArray());
        };
    }

    /** The columns are the two kinds of end, the time, and any entry. */
    private record Tabulate(List<Expr> columns, Expr weight, Expr entering) implements Pass<LifeTable> {
        @Override
        public LifeTable over(RowBlock block) {
            double[] weights = block.values(weight);
            if (block.isZero(weights)) {
                return new LifeTable(new double[0]);
            }
            double[][] values = block.values(columns);
            double[] sorted = distinct(values, weights, block.size());
            double[] cells = new double[WIDTH * sorted.length];
            for (int column = 2; column < values.length; column++) {
                double sign = column == 2 ? 1 : -1;
                double[] moved = column == 2 ? weights : block.values(entering);
                for (int i = 0; i < block.size(); i++) {
                    if (weights[i] != 0) {
                        int cell = WIDTH * Arrays.binarySearch(sorted, values[column][i] + 0.0);
                        cells[cell + TIME] = values[column][i] + 0.0;
                        cells[cell + EVENTS] += sign > 0 ? weights[i] * values[0][i] : 0;
                        cells[cell + COMPETING] += sign > 0 ? weights[i] * values[1][i] : 0;
                        cells[cell + LEAVING] += sign * moved[i];
                        cells[cell + ROWS] += sign;
                    }
                }
            }
            return new LifeTable(cells);
        }

        private static double[] distinct(double[][] values, double[] weights, int size) {
            double[] sorted = new double[size * (values.length - 2)];
            int count = 0;
            for (int column = 2; column < values.length; column++) {
                for (int i = 0; i < size; i++) {
                    if (weights[i] != 0) {
                        sorted[count++] = values[column][i] + 0.0;
                    }
                }
            }
            Arrays.sort(sorted, 0, count);
            int distinct = 0;
            for (int i = 0; i < count; i++) {
                if (i == 0 || sorted[i] != sorted[distinct - 1]) {
                    sorted[distinct++] = sorted[i];
                }
            }
            return Arrays.copyOf(sorted, distinct);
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
        into[place + COMPETING] += from[cell + COMPETING];
        into[place + LEAVING] += from[cell + LEAVING];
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

    double competing(int k) {
        return cells[WIDTH * k + COMPETING];
    }

    /**
     * Returns the weight of the rows at risk at each time, and then zero. Where there are none, rounding leaves nothing.
     *
     * @param cuts the times after which the rows' weights change
     * @param carried the weight, before each change, of the rows at risk after it
     */
    double[] atRisk(List<Double> cuts, double[] carried) {
        double[] sums = new double[size() + 1];
        double rows = 0;
        for (int k = size() - 1, span = cuts.size(); k >= 0; k--) {
            double later = sums[k + 1];
            while (span > 0 && time(k) <= cuts.get(span - 1)) {
                later = carried[--span];
            }
            rows += cells[WIDTH * k + ROWS];
            sums[k] = rows == 0 ? 0 : later + cells[WIDTH * k + LEAVING];
        }
        return sums;
    }

    /** Returns the number of the rows at risk at each time, and then zero. */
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
