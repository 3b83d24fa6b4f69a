package org.counterweight.passes;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Kernel;
import org.counterweight.core.rows.Batch;
import org.jspecify.annotations.Nullable;

/** How a sample's rows depend on each other, and the covariance of sums that follows. */
record Dependence(
        @Nullable Expr cluster,
        @Nullable Expr crossed,
        @Nullable Strata strata) {
    static final Dependence NONE = new Dependence(null, null, null);

    /** Each row's stratum, the number of clusters, or else rows, in it, and the design's degrees of freedom. */
    record Strata(Expr label, Expr units, long freedom) {}

    Supplier<double[][]> covariance(Batch batch, Kernel kernel, Expr weight, List<Expr> formulas) {
        Density.require(formulas.size(), formulas.size());
        if (strata != null) {
            // A stratum of one has no mean of its own, and the overall mean of the formulas is zero.
            Expr others = strata.units.minus(1);
            Expr inflation = strata.units.dividedBy(others).sqrt().when(others).plus(others.is(0));
            Expr shrinkage = Expr.one().dividedBy(others).sqrt().when(others);
            Supplier<double[][]> squares = products(batch, kernel, weight.times(inflation), formulas);
            Supplier<LabelPass.Totals> means =
                    batch.add(new LabelPass(weight.times(shrinkage), strata.label, formulas));
            return () -> sum(squares.get(), -1, means.get().products());
        }
        if (cluster == null) {
            return products(batch, kernel, weight, formulas);
        }
        Supplier<ClusterPass.Run> first = batch.add(new ClusterPass(kernel, weight, cluster, formulas));
        if (crossed == null) {
            return () -> first.get().covariance();
        }
        Supplier<LabelPass.Totals> second = batch.add(new LabelPass(weight, crossed, formulas));
        Expr cell = Expr.of(labels -> Keys.pair(labels[0], labels[1]), cluster, crossed);
        Supplier<ClusterPass.Run> cells = batch.add(new ClusterPass(kernel, weight, cell, formulas));
        return () -> twoWay(first.get().covariance(), second.get(), cells.get().covariance());
    }

    private static double[][] twoWay(double[][] first, LabelPass.Totals second, double[][] cells) {
        double[][] either = sum(first, second.count() / (second.count() - 1.0), second.products());
        double[][] both = sum(either, -1, cells);
        // The difference can be negative. The sum of the first two then stands in, which is conservative.
        return IntStream.range(0, both.length)
                .mapToObj(j -> IntStream.range(0, both.length)
                        .mapToDouble(k -> both[j][j] > 0 && both[k][k] > 0 ? both[j][k] : either[j][k])
                        .toArray())
                .toArray(double[][]::new);
    }

    /** Asks for the sum of the outer products of the clusters' totals, or of the rows' values. */
    private Supplier<double[][]> products(Batch batch, Kernel kernel, Expr weight, List<Expr> formulas) {
        if (cluster != null) {
            Supplier<ClusterPass.Run> run = batch.add(new ClusterPass(kernel, weight, cluster, formulas));
            return () ->
                    Arrays.stream(run.get().products()).map(double[]::clone).toArray(double[][]::new);
        }
        Design design =
                Design.of(Collections.nCopies(formulas.size(), ""), formulas).map(formula -> formula.when(weight));
        CrossProductPass pass = new CrossProductPass(kernel, design, weight, weight, design);
        Supplier<Products> sums = batch.add(pass);
        return () -> pass.matrix(sums.get()).toArray();
    }

    private static double[][] sum(double[][] first, double factor, double[][] second) {
        return IntStream.range(0, first.length)
                .mapToObj(j -> IntStream.range(0, first.length)
                        .mapToDouble(k -> first[j][k] + factor * second[j][k])
                        .toArray())
                .toArray(double[][]::new);
    }
}
