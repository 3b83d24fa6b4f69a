package org.counterweight.estimators.learners.trees;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Least-squares boosting of small trees, which finds what a linear model leaves. */
final class Boosting {
    static final int CUTS = 31;
    private static final int TREES = 40;
    private static final int DEPTH = 3;
    private static final double RATE = 0.25;
    private static final int LEAST_LEAF = 10;

    private final List<Feature> features;
    private final double[] residuals;
    private final int[] rows;

    /** A row's cells in the histogram lie together, so a node's rows are read once for all features. */
    private final int[] cells;

    private final int[] offsets;
    private final double[] gains;
    private final List<FixedTree> trees = new ArrayList<>();

    /** Fits the response in some rows of the features. */
    Boosting(List<Feature> all, double[] response, int[] training) {
        features = all.stream().map(feature -> feature.select(training)).toList();
        residuals = Arrays.stream(training).mapToDouble(row -> response[row]).toArray();
        rows = IntStream.range(0, training.length).toArray();
        gains = new double[features.size()];
        offsets = new int[features.size() + 1];
        cells = new int[rows.length * features.size()];
        for (int j = 0; j < features.size(); j++) {
            offsets[j + 1] = offsets[j] + features.get(j).cuts().length + 1;
            for (int row = 0; row < rows.length; row++) {
                cells[row * features.size() + j] = offsets[j] + features.get(j).bin(row);
            }
        }
        while (trees.size() < TREES) {
            trees.add(grow(0, rows.length, histogram(0, rows.length), DEPTH));
        }
    }

    /** Returns each cell's number of rows and sum of residuals, side by side. */
    private double[] histogram(int from, int to) {
        double[] histogram = new double[2 * offsets[features.size()]];
        for (int i = from; i < to; i++) {
            count(rows[i] * features.size(), features.size(), residuals[rows[i]], histogram);
        }
        return histogram;
    }

    private void count(int first, int width, double residual, double[] histogram) {
        for (int k = first; k < first + width; k++) {
            histogram[2 * cells[k]]++;
            histogram[2 * cells[k] + 1] += residual;
        }
    }

    private FixedTree grow(int from, int to, double[] histogram, int depth) {
        double total = 0;
        for (int i = from; i < to; i++) {
            total += residuals[rows[i]];
        }
        Rule rule = depth == 0 ? null : bestRule(histogram, to - from, total);
        if (rule == null) {
            double value = RATE * total / (to - from);
            for (int i = from; i < to; i++) {
                residuals[rows[i]] -= value;
            }
            return FixedTree.leaf(value);
        }
        int middle = FixedTree.partition(features.get(rule.feature()).bins(), rule.cut(), rows, from, to);
        boolean leftIsSmaller = middle - from < to - middle;
        // The larger side's histogram is what the smaller leaves of this one.
        double[] smaller = depth == 1 ? new double[0] : leftIsSmaller ? histogram(from, middle) : histogram(middle, to);
        for (int cell = 0; cell < smaller.length; cell++) {
            histogram[cell] -= smaller[cell];
        }
        return FixedTree.split(
                rule,
                grow(from, middle, leftIsSmaller ? smaller : histogram, depth - 1),
                grow(middle, to, leftIsSmaller ? histogram : smaller, depth - 1));
    }

    private @Nullable Rule bestRule(double[] histogram, int size, double total) {
        Rule best = null;
        double most = 0;
        for (int j = 0; j < gains.length; j++) {
            double count = 0;
            double sum = 0;
            for (int cell = offsets[j]; cell < offsets[j + 1] - 1; cell++) {
                count += histogram[2 * cell];
                sum += histogram[2 * cell + 1];
                double gap = sum - count * total / size;
                double gain = gap * gap * size / (count * (size - count));
                // Splits that part the rows alike tie, and rounding must not choose among them.
                if (gain > most * (1 + 1e-9) && count >= LEAST_LEAF && size - count >= LEAST_LEAF) {
                    most = gain;
                    best = new Rule(j, cell - offsets[j]);
                }
            }
        }
        if (best != null) {
            gains[best.feature()] += most;
        }
        return best;
    }

    double[] predict(List<Feature> others) {
        return FixedTree.sum(trees, others, others.get(0).bins().length);
    }

    /** Returns the sum of squares that the splits on a feature explained. */
    double gain(int feature) {
        return gains[feature];
    }
}
