package org.counterweight.engine.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Fit;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Spread;
import org.counterweight.core.result.TestResult;
import org.counterweight.core.rows.Sample;

/** Compares groups' effects, ratios by their logarithms. Groups are independent unless a cluster, stratum or replicate has rows in several. */
public final class GroupEquality {
    private final List<Estimate> estimates = new ArrayList<>();
    /** With clusters, each group's weighted influence, which is zero in the other groups' rows. */
    private final List<Expr> influences = new ArrayList<>();
    /** With replicate weights, each group's changes under them. */
    private final List<double[]> changes = new ArrayList<>();

    /** Starts with no groups. */
    public GroupEquality() {}

    /** The replicates are those of {@link Inference#replicates}. */
    public void add(Estimate estimate, List<Double> replicates, Fit fit, Expr members) {
        Sample sample = fit.solution().sample();
        if (!replicates.isEmpty()) {
            changes.add(replicates.stream().mapToDouble(Double::doubleValue).toArray());
        } else if (!sample.isIndependent()) {
            influences.add(fit.solution()
                    .influence(List.of(fit.target()))
                    .get(0)
                    .times(sample.weight())
                    .when(members));
        }
        estimates.add(estimate);
    }

    /** Tests the groups that have a standard error. The function gives the clustered covariance of formulas' sums over all rows. */
    public Optional<TestResult> test(Function<List<Expr>, double[][]> covarianceOverAll) {
        int[] known = IntStream.range(0, estimates.size())
                .filter(g -> !Double.isNaN(error(g)))
                .toArray();
        return known.length < 2
                ? Optional.empty()
                : Optional.of(spread(known, covarianceOverAll).equality());
    }

    /** Returns the estimates' spread, given that same function. */
    public Spread spread(Function<List<Expr>, double[][]> covarianceOverAll) {
        return spread(IntStream.range(0, estimates.size()).toArray(), covarianceOverAll);
    }

    private Spread spread(int[] groups, Function<List<Expr>, double[][]> covarianceOverAll) {
        double[][] sums = influences.isEmpty()
                ? changes.stream()
                        .map(one -> changes.stream()
                                .mapToDouble(other -> IntStream.range(0, one.length)
                                        .mapToDouble(r -> one[r] * other[r])
                                        .sum())
                                .toArray())
                        .toArray(double[][]::new)
                : covarianceOverAll.apply(influences);
        return Spread.of(
                Arrays.stream(groups).mapToDouble(this::value).toArray(),
                Arrays.stream(groups)
                        .mapToObj(g -> Arrays.stream(groups)
                                .mapToDouble(h -> covariance(sums, g, h))
                                .toArray())
                        .toArray(double[][]::new),
                Arrays.stream(groups)
                        .mapToDouble(g -> estimates.get(g).degreesOfFreedom())
                        .toArray());
    }

    /** The sums give the correlation, and each group's own variance strategy the scale. */
    private double covariance(double[][] sums, int g, int h) {
        double correlation = g == h
                ? 1
                : sums.length == 0 || sums[g][h] == 0 ? 0 : sums[g][h] / Math.sqrt(sums[g][g]) / Math.sqrt(sums[h][h]);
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
