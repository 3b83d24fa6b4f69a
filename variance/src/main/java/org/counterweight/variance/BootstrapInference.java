package org.counterweight.variance;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;

/** What the replicates say: their spread, and percentile or normal intervals. */
final class BootstrapInference implements Inference {
    private final List<Double> draws;
    private final double[] sorted;
    private final Inference normal;
    private final int failed;
    private final int approximated;
    private final boolean percentile;

    /** Each replicate holds every target, the estimate's first. */
    BootstrapInference(double estimate, List<double[]> replicates, int failed, int approximated, boolean percentile) {
        this.approximated = approximated;
        this.draws = replicates.stream().map(values -> values[0]).toList();
        this.sorted = draws.stream().mapToDouble(Double::doubleValue).sorted().toArray();
        this.normal = Inference.normal(estimate, covariance(replicates));
        this.failed = failed;
        this.percentile = percentile;
    }

    private static double[][] covariance(List<double[]> replicates) {
        int size = replicates.get(0).length;
        double[] means = IntStream.range(0, size)
                .mapToDouble(j -> replicates.stream()
                        .mapToDouble(values -> values[j])
                        .average()
                        .orElseThrow())
                .toArray();
        double[][] covariance = new double[size][size];
        for (double[] values : replicates) {
            for (int j = 0; j < size; j++) {
                for (int k = 0; k < size; k++) {
                    covariance[j][k] += (values[j] - means[j]) * (values[k] - means[k]) / (replicates.size() - 1);
                }
            }
        }
        return covariance;
    }

    @Override
    public double standardError() {
        return normal.standardError();
    }

    @Override
    public Optional<double[][]> covariance() {
        return normal.covariance();
    }

    @Override
    public Interval interval(double level) {
        return percentile ? percentiles(level) : normal.interval(level);
    }

    private Interval percentiles(double level) {
        return new Interval(level, quantile((1 - level) / 2), quantile((1 + level) / 2));
    }

    /** The k-th of R draws stands for the probability k / (R + 1). */
    private double quantile(double probability) {
        double position = Math.max(0, Math.min(sorted.length - 1, probability * (sorted.length + 1) - 1));
        double below = sorted[(int) position];
        return below + position % 1 * (sorted[(int) Math.ceil(position)] - below);
    }

    @Override
    public double pValue() {
        long beyond = Math.min(
                Arrays.stream(sorted).filter(draw -> draw <= 0).count(),
                Arrays.stream(sorted).filter(draw -> draw >= 0).count());
        return percentile ? Math.min(1, 2.0 * (beyond + 1) / (sorted.length + 1)) : normal.pValue();
    }

    @Override
    public List<Double> draws() {
        return draws;
    }

    @Override
    public Map<String, Double> statistics(double level) {
        Interval other = percentile ? normal.interval(level) : percentiles(level);
        String name = percentile ? "normal" : "percentile";
        Map<String, Double> statistics = new LinkedHashMap<>();
        statistics.put("replicates", (double) sorted.length + failed);
        statistics.put("failed-replicates", (double) failed);
        if (approximated > 0) {
            statistics.put("first-order-replicates", (double) approximated);
        }
        statistics.put(name + "-lower", other.lower());
        statistics.put(name + "-upper", other.upper());
        return statistics;
    }

    @Override
    public List<Warning> warnings() {
        if (approximated > 0) {
            return List.of(
                    new Warning(
                            "failed-replicates",
                            Phrases.count(approximated) + " of " + Phrases.count(sorted.length)
                                    + " bootstrap replicates cannot balance every term, and were taken to first order. The interval is that much closer to the leverage variance's."));
        }
        return failed == 0
                ? List.of()
                : List.of(new Warning(
                        "failed-replicates",
                        Phrases.count(failed) + " of " + Phrases.count((long) sorted.length + failed)
                                + " bootstrap replicates have no solution and were left out. They are the extreme ones, so the interval may be too"
                                + " short. Use fewer terms, or compare with another --variance."));
    }

    @Override
    public IntervalMethod method() {
        return percentile ? IntervalMethod.PERCENTILE : IntervalMethod.WALD;
    }
}
