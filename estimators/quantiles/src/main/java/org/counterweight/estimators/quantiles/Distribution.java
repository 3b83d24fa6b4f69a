package org.counterweight.estimators.quantiles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.jspecify.annotations.Nullable;

/**
 * What is known so far of one arm's F, the weighted share at or below each value. Over the sorted values,
 *
 * <pre>Q(P) = y_1 + sum[(y_j+1 - y_j) 1(F(y_j) < P)]</pre>
 *
 * which also serves where negative weights make F fall. No row is held: the values are summed in cells, and a cell is cut finer only while F
 * may cross P inside it. So Q is exact after a few passes.
 */
final class Distribution {
    /** Each pass adds about so many cells. */
    private static final int CELLS = 1024;

    /** A share this near to P has reached it. Equal weights reach it exactly, and rounding must not decide. */
    private static final double ROUNDING = 1e-9;

    private final Expr value;
    private final Expr weight;
    private double[] cuts = {};
    private @Nullable Cells known;

    /** The weight includes the sample's, and is bound. */
    Distribution(Expr value, Expr weight, Summary range) {
        this.value = value;
        this.weight = weight;
        cuts = between(range.min(), range.max(), CELLS).sorted().distinct().toArray();
    }

    /** Returns each distribution's quantiles at its own shares. They share every pass. */
    static double[][] quantiles(Sample sample, List<Distribution> all, double[][] shares) {
        for (boolean open = true; open; ) {
            Batch batch = sample.batch();
            List<Runnable> reads = new ArrayList<>();
            for (int k = 0; k < shares.length; k++) {
                Distribution one = all.get(k);
                if (one.known == null || one.refine(shares[k])) {
                    Supplier<Cells> asked = batch.add(Cells.of(one.value, one.weight, one.cuts));
                    reads.add(() -> one.known = asked.get());
                }
            }
            reads.forEach(Runnable::run);
            open = !reads.isEmpty();
        }
        return IntStream.range(0, shares.length)
                .mapToObj(
                        k -> Arrays.stream(shares[k]).map(all.get(k)::quantile).toArray())
                .toArray(double[][]::new);
    }

    /** The low end is always a cut, so that a cell of two neighbouring numbers is parted too. */
    private static DoubleStream between(double low, double high, int parts) {
        return IntStream.range(0, parts).mapToDouble(part -> low + (high - low) * part / parts);
    }

    /** Cuts the cells in which F may cross one of the shares, and returns whether there were any. */
    private boolean refine(double[] shares) {
        Cells cells = Objects.requireNonNull(known);
        double total = total(cells);
        List<Integer> open = new ArrayList<>();
        double before = 0;
        for (int cell = 0; cell < cells.size(); cell++) {
            double one = before + cells.gain(cell) / total;
            double other = before - cells.loss(cell) / total;
            if (cells.min(cell) < cells.max(cell)
                    && Arrays.stream(shares).anyMatch(share -> isBelow(one, share) != isBelow(other, share))) {
                open.add(cell);
            }
            before += (cells.gain(cell) - cells.loss(cell)) / total;
        }
        int parts = Math.max(8, CELLS / Math.max(1, open.size()));
        cuts = DoubleStream.concat(
                        Arrays.stream(cuts),
                        open.stream().flatMapToDouble(cell -> between(cells.min(cell), cells.max(cell), parts)))
                .sorted()
                .distinct()
                .toArray();
        return !open.isEmpty();
    }

    private static boolean isBelow(double reached, double share) {
        return reached < share - ROUNDING;
    }

    private static double total(Cells cells) {
        double total = IntStream.range(0, cells.size())
                .mapToDouble(cell -> cells.gain(cell) - cells.loss(cell))
                .sum();
        double size = IntStream.range(0, cells.size())
                .mapToDouble(cell -> cells.gain(cell) + cells.loss(cell))
                .sum();
        if (!(Math.abs(total) > ROUNDING * size)) {
            throw new NoSolutionException(
                    "An arm's weights sum to zero, so it has no quantiles. Check that it has rows, and that any instrument moves the treatment.");
        }
        return total;
    }

    /** Adds up the stretches over which F is below the share. The first is not summed, so that a quantile that is a row's value is exactly that. */
    private double quantile(double share) {
        Cells cells = Objects.requireNonNull(known);
        double total = total(cells);
        double reached = 0;
        double quantile = Double.NaN;
        double last = Double.NaN;
        for (int cell = 0; cell < cells.size(); cell++) {
            if (!cells.isEmpty(cell)) {
                if (Double.isNaN(last)) {
                    quantile = cells.min(cell);
                    last = quantile;
                }
                if (isBelow(reached, share)) {
                    quantile = cells.max(cell) - (last - quantile);
                }
                last = cells.max(cell);
                reached += (cells.gain(cell) - cells.loss(cell)) / total;
            }
        }
        return quantile;
    }
}
