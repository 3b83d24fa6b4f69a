package org.counterweight.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.result.ChiSquare;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.rows.Sample;

/** Wald's test that groups have the same effect. Groups are independent unless a cluster has rows in several. */
final class GroupEquality {
    private final List<Estimate> estimates = new ArrayList<>();
    /** For each group, each cluster's total influence, scaled so that their squares sum to 1. */
    private final List<Map<Double, Double>> shares = new ArrayList<>();

    void add(Run.Fitted group) {
        Map<Double, Double> totals = new TreeMap<>();
        Sample sample = group.task().sample();
        sample.cluster().ifPresent(label -> {
            Expr influence = group.fit()
                    .solution()
                    .influence(List.of(group.fit().target()))
                    .get(0);
            double[][] rows = group.task().inMemory().collect(List.of(label, influence.times(sample.weight())));
            for (int i = 0; i < rows[0].length; i++) {
                totals.merge(rows[0][i] + 0.0, rows[1][i], Double::sum);
            }
            double length = Math.sqrt(
                    totals.values().stream().mapToDouble(total -> total * total).sum());
            totals.replaceAll((cluster, total) -> total / length);
        });
        estimates.add(group.estimate());
        shares.add(totals);
    }

    Optional<ChiSquare> test() {
        int size = estimates.size() - 1;
        if (size < 1) {
            return Optional.empty();
        }
        // Against the most precise group, so that one wild group cannot swamp every difference.
        int base = IntStream.rangeClosed(0, size)
                .boxed()
                .min(Comparator.comparingDouble(g -> estimates.get(g).standardError()))
                .orElseThrow();
        int[] others = IntStream.rangeClosed(0, size).filter(g -> g != base).toArray();
        double[] withBase = IntStream.rangeClosed(0, size)
                .mapToDouble(g -> covariance(g, base))
                .toArray();
        double[][] covariance = Arrays.stream(others)
                .mapToObj(g -> Arrays.stream(others)
                        .mapToDouble(h -> covariance(g, h) - withBase[g] - withBase[h] + withBase[base])
                        .toArray())
                .toArray(double[][]::new);
        return Optional.of(ChiSquare.wald(
                Arrays.stream(others)
                        .mapToDouble(g ->
                                estimates.get(g).value() - estimates.get(base).value())
                        .toArray(),
                covariance));
    }

    private double covariance(int g, int h) {
        double correlation = g == h
                ? 1
                : shares.get(g).entrySet().stream()
                        .mapToDouble(share -> share.getValue() * shares.get(h).getOrDefault(share.getKey(), 0.0))
                        .sum();
        return correlation * estimates.get(g).standardError() * estimates.get(h).standardError();
    }
}
