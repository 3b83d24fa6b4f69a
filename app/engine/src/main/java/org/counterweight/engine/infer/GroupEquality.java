package org.counterweight.engine.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Fit;
import org.counterweight.core.result.ChiSquare;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.rows.Sample;

/** Wald's test that groups have the same effect. Groups are independent unless a cluster or stratum has rows in several. Ratios are compared by their logarithms. */
public final class GroupEquality {
    private final List<Estimate> estimates = new ArrayList<>();
    /** With clusters, each group's weighted influence, which is zero in the other groups' rows. */
    private final List<Expr> influences = new ArrayList<>();

    /** Starts with no groups. */
    public GroupEquality() {}

    public void add(Estimate estimate, Fit fit, Expr members) {
        Sample sample = fit.solution().sample();
        if (!sample.isIndependent()) {
            influences.add(fit.solution()
                    .influence(List.of(fit.target()))
                    .get(0)
                    .times(sample.weight())
                    .when(members));
        }
        estimates.add(estimate);
    }

    /** The function gives the clustered covariance of formulas' sums over all rows. */
    public Optional<ChiSquare> test(Function<List<Expr>, double[][]> covarianceOverAll) {
        int size = estimates.size() - 1;
        if (size < 1) {
            return Optional.empty();
        }
        double[][] sums = influences.isEmpty() ? new double[0][] : covarianceOverAll.apply(influences);
        // Against the most precise group, so that one wild group cannot swamp every difference.
        int base = IntStream.rangeClosed(0, size)
                .boxed()
                .min(Comparator.comparingDouble(this::error))
                .orElseThrow();
        int[] others = IntStream.rangeClosed(0, size).filter(g -> g != base).toArray();
        double[] withBase = IntStream.rangeClosed(0, size)
                .mapToDouble(g -> covariance(sums, g, base))
                .toArray();
        double[][] covariance = Arrays.stream(others)
                .mapToObj(g -> Arrays.stream(others)
                        .mapToDouble(h -> covariance(sums, g, h) - withBase[g] - withBase[h] + withBase[base])
                        .toArray())
                .toArray(double[][]::new);
        return Optional.of(ChiSquare.wald(
                Arrays.stream(others).mapToDouble(g -> value(g) - value(base)).toArray(), covariance));
    }

    /** Returns the estimates' covariance, given that same function. */
    public double[][] covariance(Function<List<Expr>, double[][]> covarianceOverAll) {
        double[][] sums = influences.isEmpty() ? new double[0][] : covarianceOverAll.apply(influences);
        return IntStream.range(0, estimates.size())
                .mapToObj(g -> IntStream.range(0, estimates.size())
                        .mapToDouble(h -> covariance(sums, g, h))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The sums give the correlation, and each group's own variance strategy the scale. */
    private double covariance(double[][] sums, int g, int h) {
        double correlation =
                g == h ? 1 : sums.length == 0 ? 0 : sums[g][h] / Math.sqrt(sums[g][g]) / Math.sqrt(sums[h][h]);
        return correlation * error(g) * error(h);
    }

    private double value(int group) {
        Estimate estimate = estimates.get(group);
        return estimate.provenance().scale() == Scale.RATIO ? Math.log(estimate.value()) : estimate.value();
    }

    private double error(int group) {
        Estimate estimate = estimates.get(group);
        return estimate.standardError() / (estimate.provenance().scale() == Scale.RATIO ? estimate.value() : 1);
    }
}
