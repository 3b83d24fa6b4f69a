package org.counterweight.bases.search;

import java.util.HashMap;
import java.util.Map;

/** A split of the searched rows by a label: the levels of a large category, or the clusters. */
final class Groups {
    private final int[] codes;
    private final double[] weights;
    private final double[] sizes;

    Groups(double[] labels, double[] weights) {
        this.weights = weights;
        Map<Double, Integer> known = new HashMap<>();
        codes = new int[labels.length];
        for (int i = 0; i < codes.length; i++) {
            codes[i] = known.computeIfAbsent(labels[i] + 0.0, label -> known.size());
        }
        sizes = new double[known.size()];
        for (int i = 0; i < codes.length; i++) {
            sizes[codes[i]] += weights[i];
        }
    }

    int count() {
        return sizes.length;
    }

    /** Returns each group's weighted sum of a column. */
    double[] totals(double[] column) {
        double[] totals = new double[sizes.length];
        for (int i = 0; i < codes.length; i++) {
            totals[codes[i]] += weights[i] * column[i];
        }
        return totals;
    }

    /** Takes from a column its mean in each group. */
    void subtractMeans(double[] column) {
        double[] means = totals(column);
        for (int group = 0; group < means.length; group++) {
            means[group] /= sizes[group];
        }
        for (int i = 0; i < codes.length; i++) {
            column[i] -= means[codes[i]];
        }
    }
}
