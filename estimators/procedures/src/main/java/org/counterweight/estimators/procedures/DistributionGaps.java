package org.counterweight.estimators.procedures;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.algebra.Numbering;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;

/** Kolmogorov and Smirnov's distance of any arm from the first, under each of several weightings. */
final class DistributionGaps {
    /** The gaps are exact up to so many rows. Beyond, they are those of a sample of this size, and so are within about 0.002. */
    private static final double SORTED = 2_000_000;

    private final InMemory rows;

    /** By weighting and arm, each row's share of the arm. */
    private final List<double[][]> shares = new ArrayList<>();

    DistributionGaps(Task task, Arms arms, List<Expr> factors) {
        rows = InMemory.drawn(task.sample(), task.row(), SORTED);
        for (Expr factor : factors) {
            double[][] weights = rows.collect(arms.all().stream()
                    .map(arm -> factor.times(task.sample().weight()).when(arm.indicator()))
                    .toList());
            for (double[] own : weights) {
                double total = Arrays.stream(own).sum();
                Arrays.setAll(own, i -> own[i] / total);
            }
            shares.add(weights);
        }
    }

    double[] of(Covariate covariate) {
        double[] values = rows.collect(covariate.value());
        Numbering distinct = new Numbering();
        int[] numbers = new int[values.length];
        Arrays.setAll(numbers, i -> distinct.of(values[i] + 0.0));
        double[] sorted = distinct.values();
        Arrays.sort(sorted);
        int[] order = new int[sorted.length];
        Arrays.setAll(order, k -> distinct.of(sorted[k]));
        return shares.stream()
                .mapToDouble(arms -> IntStream.range(1, arms.length)
                        .mapToDouble(arm -> gap(numbers, order, arms[arm], arms[0]))
                        .max()
                        .orElseThrow())
                .toArray();
    }

    private static double gap(int[] numbers, int[] order, double[] first, double[] second) {
        double[] steps = new double[order.length];
        for (int i = 0; i < numbers.length; i++) {
            steps[numbers[i]] += first[i] - second[i];
        }
        double gap = 0;
        double largest = 0;
        for (int number : order) {
            gap += steps[number];
            largest = Math.max(largest, Math.abs(gap));
        }
        return largest;
    }
}
