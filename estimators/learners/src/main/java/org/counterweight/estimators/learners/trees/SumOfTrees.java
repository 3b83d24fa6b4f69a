package org.counterweight.estimators.learners.trees;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.model.Task;

/** The regression of a response on features by a sum of trees: a probit if it is binary. Rows without weight are not learnt from. */
final class SumOfTrees {
    static final int CUTS = 200;
    static final long MAX_ROWS = 200_000;

    /** The normal distribution function, tabulated at so many steps a unit, since every draw needs it in every row. */
    private static final int STEPS = 200;

    private static final int REACH = 6;
    private static final double[] CHANCES = IntStream.rangeClosed(-REACH * STEPS, REACH * STEPS)
            .mapToDouble(step -> Erf.erfc(-step / Math.sqrt(2) / STEPS) / 2)
            .toArray();

    /** How many trees there are, and how long a chain runs. A draw is kept every so many sweeps after the burn-in. */
    record Schedule(int trees, int burnIn, int draws, int spacing) {
        int sweeps() {
            return burnIn + draws * spacing;
        }
    }

    private final List<Feature> training;
    private final double[] response;
    private final double[] weights;
    private final boolean binary;
    private final Schedule schedule;

    /** The sum of the trees is the response, or its probit, less this and over the scale. */
    private final double centre;

    private final double scale;

    SumOfTrees(List<Feature> features, double[] allResponses, double[] allWeights, boolean binary, Schedule schedule) {
        this.binary = binary;
        this.schedule = schedule;
        int[] rows = inOwnOrder(features, allResponses, allWeights);
        training = features.stream().map(feature -> feature.select(rows)).toList();
        response = Arrays.stream(rows).mapToDouble(row -> allResponses[row]).toArray();
        double meanWeight = Arrays.stream(rows)
                .mapToDouble(row -> allWeights[row])
                .average()
                .orElseThrow();
        weights = Arrays.stream(rows)
                .mapToDouble(row -> allWeights[row] / meanWeight)
                .toArray();
        double mean = IntStream.range(0, rows.length)
                        .mapToDouble(i -> weights[i] * response[i])
                        .sum()
                / rows.length;
        DoubleSummaryStatistics range = Arrays.stream(response).summaryStatistics();
        centre = binary ? Math.sqrt(2) * Erf.erfInv(2 * (mean * rows.length + 0.5) / (rows.length + 1) - 1) : mean;
        scale = binary ? 1 : range.getMax() - range.getMin();
    }

    /** Refuses a task that would take too long, or that gives the trees nothing to split on. */
    static void require(Task task, String alternative) {
        if (task.sample().size() > MAX_ROWS) {
            throw new InputException("Sums of trees take at most " + Phrases.count(MAX_ROWS, "row") + ", and there are "
                    + Phrases.count(task.sample().size()) + ". " + alternative);
        }
        if (Feature.covariates(task).isEmpty()) {
            throw new InputException("Trees need --covariates that vary. Give some, or use --estimator naive.");
        }
    }

    /** Sorts the rows by their contents, so that their order in the table does not decide which random numbers each meets. */
    private static int[] inOwnOrder(List<Feature> features, double[] response, double[] weights) {
        Comparator<Integer> byBins = (a, b) -> {
            int order = 0;
            for (int j = 0; j < features.size() && order == 0; j++) {
                order = features.get(j).bin(a) - features.get(j).bin(b);
            }
            return order;
        };
        return IntStream.range(0, weights.length)
                .filter(row -> weights[row] > 0)
                .boxed()
                .sorted(byBins.thenComparingDouble(row -> response[row]).thenComparingDouble(row -> weights[row]))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    /** Runs one chain, and returns its draws. The shares of the features stay equal for the first quarter of the burn-in. */
    List<List<FixedTree>> sample(long seed, Runnable afterSweep) {
        double[] residuals = Arrays.stream(response)
                .map(value -> (binary || scale == 0) ? 0 : (value - centre) / scale)
                .toArray();
        if (scale == 0) {
            return List.of(List.of());
        }
        Chain chain = new Chain(
                training,
                weights,
                residuals,
                Prior.of(schedule.trees, binary ? 1.5 : 0.25),
                binary ? Noise.probit(response, -centre) : Noise.normal(residuals, weights),
                seed);
        List<List<FixedTree>> draws = new ArrayList<>();
        for (int sweep = 1; sweep <= schedule.sweeps(); sweep++) {
            chain.sweep(4 * sweep > schedule.burnIn);
            if (sweep > schedule.burnIn && (sweep - schedule.burnIn) % schedule.spacing == 0) {
                draws.add(chain.draw());
            }
            afterSweep.run();
        }
        return draws;
    }

    /** Returns the response's mean, given the sum of the trees. */
    double mean(double sum) {
        double index = centre + scale * sum;
        return binary ? normalChance(index) : index;
    }

    private static double normalChance(double index) {
        double place = Math.max(0, Math.min(CHANCES.length - 1.000001, (index + REACH) * STEPS));
        int below = (int) place;
        return CHANCES[below] + (place - below) * (CHANCES[below + 1] - CHANCES[below]);
    }

    /** Returns the posterior mean in every row of some features. */
    double[] predict(List<List<FixedTree>> draws, List<Feature> features) {
        double[] means = new double[features.get(0).bins().length];
        for (List<FixedTree> draw : draws) {
            double[] sums = FixedTree.sum(draw, features, means.length);
            for (int row = 0; row < means.length; row++) {
                means[row] += mean(sums[row]) / draws.size();
            }
        }
        return means;
    }

    /** Returns each column's share of the splits, largest first. */
    Map<String, Double> shares(List<List<FixedTree>> draws) {
        Map<String, Long> splits = draws.stream()
                .flatMap(List::stream)
                .flatMap(FixedTree::rules)
                .collect(Collectors.groupingBy(
                        rule -> training.get(rule.feature()).column(), TreeMap::new, Collectors.counting()));
        double total =
                (double) splits.values().stream().mapToLong(Long::longValue).sum();
        Map<String, Double> shares = new LinkedHashMap<>();
        splits.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .forEach(column -> shares.put(column.getKey(), (double) column.getValue() / total));
        return shares;
    }
}
