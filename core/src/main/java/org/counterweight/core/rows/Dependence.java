package org.counterweight.core.rows;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.Keys;
import org.counterweight.core.math.Matrix;
import org.jspecify.annotations.Nullable;

/** How a sample's rows depend on each other, and the covariance of sums that follows. */
record Dependence(
        @Nullable Expr cluster,
        @Nullable Expr crossed,
        @Nullable Strata strata) {
    static final Dependence NONE = new Dependence(null, null, null);

    /** Each row's stratum, and the number of clusters, or else rows, in it. */
    record Strata(Expr label, Expr units) {}

    double[][] covariance(Rows rows, Kernel kernel, Expr weight, List<Expr> formulas) {
        Matrix.requireDense(formulas.size(), formulas.size());
        if (strata != null) {
            Expr inflation = strata.units.dividedBy(strata.units.minus(1)).sqrt();
            Expr shrinkage = Expr.one().dividedBy(strata.units.minus(1)).sqrt();
            double[][] squares = products(rows, kernel, weight.times(inflation), formulas);
            return sum(
                    squares,
                    -1,
                    rows.run(new LabelPass(weight.times(shrinkage), strata.label, formulas))
                            .products());
        }
        if (cluster == null) {
            return products(rows, kernel, weight, formulas);
        }
        double[][] first =
                rows.run(new ClusterPass(kernel, weight, cluster, formulas)).covariance();
        if (crossed == null) {
            return first;
        }
        LabelPass.Totals totals = rows.run(new LabelPass(weight, crossed, formulas));
        double[][] either = sum(first, totals.count() / (totals.count() - 1.0), totals.products());
        Expr cell = Expr.of(labels -> Keys.pair(labels[0], labels[1]), cluster, crossed);
        double[][] both = sum(
                either,
                -1,
                rows.run(new ClusterPass(kernel, weight, cell, formulas)).covariance());
        // The difference can be negative. The sum of the first two then stands in, which is conservative.
        return IntStream.range(0, both.length)
                .mapToObj(j -> IntStream.range(0, both.length)
                        .mapToDouble(k -> both[j][j] > 0 && both[k][k] > 0 ? both[j][k] : either[j][k])
                        .toArray())
                .toArray(double[][]::new);
    }

    /** Returns the sum of the outer products of the clusters' totals, or of the rows' values. */
    private double[][] products(Rows rows, Kernel kernel, Expr weight, List<Expr> formulas) {
        if (cluster != null) {
            return rows.run(new ClusterPass(kernel, weight, cluster, formulas)).products();
        }
        CrossProductPass pass = ofRows(kernel, weight, formulas);
        return pass.matrix(rows.run(pass)).toArray();
    }

    static CrossProductPass ofRows(Kernel kernel, Expr weight, List<Expr> formulas) {
        Design design =
                Design.of(Collections.nCopies(formulas.size(), ""), formulas).map(formula -> formula.when(weight));
        return new CrossProductPass(kernel, design, weight, weight, design);
    }

    private static double[][] sum(double[][] first, double factor, double[][] second) {
        return IntStream.range(0, first.length)
                .mapToObj(j -> IntStream.range(0, first.length)
                        .mapToDouble(k -> first[j][k] + factor * second[j][k])
                        .toArray())
                .toArray(double[][]::new);
    }
}
