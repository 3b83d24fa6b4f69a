package org.counterweight.core.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.jspecify.annotations.Nullable;

/**
 * Sums that share one pass over the rows. Ask for all of them, then read any: the first read runs the pass. A batch
 * belongs to one thread.
 */
public final class Batch {
    private final Sample sample;
    private final Kernel kernel;
    private final Map<List<Design>, double[][]> termSums;
    private final Map<List<Design>, Total> askedTermSums = new HashMap<>();
    private final List<Pass<?>> passes = new ArrayList<>();
    private @Nullable List<Object> results;

    Batch(Sample sample, Kernel kernel, Map<List<Design>, double[][]> termSums) {
        this.sample = sample;
        this.kernel = kernel;
        this.termSums = termSums;
    }

    /** Asks for {@code sum[s f]}, where s is the sample's weight. */
    public Total sum(Expr factor) {
        return sum(factor, Design.CONSTANT);
    }

    /** Asks for {@code sum[s f u]} for each term u. */
    public Total sum(Expr factor, Design terms) {
        return crossProduct(terms, factor, Design.CONSTANT);
    }

    /** Asks for {@code sum[s f u v']}. It costs half as much when both designs are the same object. */
    public Total crossProduct(Design left, Expr factor, Design right) {
        CrossProductPass pass = new CrossProductPass(kernel, left, sample.weight(), factor, right);
        return factor.equals(Expr.one()) ? remembered(List.of(left, right), pass) : new Total(add(pass));
    }

    /** Asks for {@code sum[s u^2]} for each term u, over the rows that meet a condition. */
    public Total squares(Expr condition, Design terms) {
        SquaresPass pass = new SquaresPass(sample.weight().when(condition), terms);
        return condition.equals(Expr.one()) ? remembered(List.of(terms), pass) : new Total(add(pass));
    }

    /** Sums of the terms alone recur in every step on a design, so the sample remembers them. */
    private Total remembered(List<Design> designs, Pass<double[][]> pass) {
        return askedTermSums.computeIfAbsent(designs, key -> {
            double[][] known = termSums.get(key);
            Supplier<double[][]> sums = known == null ? add(pass) : () -> known;
            return new Total(() -> {
                termSums.put(key, sums.get());
                return sums.get();
            });
        });
    }

    /** Asks for each formula's mean, spread and range under the given row weights, in place of the sample's. */
    public Supplier<List<Summary>> summarise(Expr rowWeight, List<Expr> formulas) {
        Supplier<SummaryPass.Moments[]> moments = add(new SummaryPass(rowWeight, List.copyOf(formulas)));
        return () ->
                Arrays.stream(moments.get()).map(SummaryPass.Moments::summary).toList();
    }

    /** Asks for a pass of one's own, which must apply the sample's weight itself. */
    @SuppressWarnings("unchecked") // Each result comes from the pass at the same position.
    public <T> Supplier<T> add(Pass<T> pass) {
        if (results != null) {
            throw new IllegalStateException("This batch has already run");
        }
        int position = passes.size();
        passes.add(pass);
        return () -> {
            if (results == null) {
                results = sample.run(Pass.together(passes));
            }
            return (T) results.get(position);
        };
    }

    /** A sum that was asked for. Each read returns a new array. */
    public static final class Total {
        private final Supplier<double[][]> sums;

        private Total(Supplier<double[][]> sums) {
            this.sums = sums;
        }

        public double scalar() {
            return sums.get()[0][0];
        }

        public double[] vector() {
            double[][] column = sums.get();
            double[] vector = new double[column.length];
            Arrays.setAll(vector, j -> column[j][0]);
            return vector;
        }

        public double[][] matrix() {
            return Arrays.stream(sums.get()).map(double[]::clone).toArray(double[][]::new);
        }
    }
}
