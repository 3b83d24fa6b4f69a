package org.counterweight.bases.search;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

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

    /** Returns the mean over the groups of the square of a column's mean in each. */
    double meanSquare(double[] column) {
        double[] totals = totals(column);
        return IntStream.range(0, totals.length)
                        .mapToDouble(group -> Math.pow(totals[group] / sizes[group], 2))
                        .sum()
                / totals.length;
    }

    /** Returns whether a column has one value in each group. */
    boolean determine(double[] column) {
        double[] first = new double[sizes.length];
        // Groups are numbered as they are met.
        for (int i = 0, met = 0; i < codes.length; i++) {
            if (codes[i] == met) {
                first[met++] = column[i];
            } else if (first[codes[i]] != column[i]) {
                return false;
            }
        }
        return true;
    }

    /** Returns how many groups have a row that passes a test. */
    int having(IntPredicate row) {
        BitSet met = new BitSet();
        IntStream.range(0, codes.length).filter(row).forEach(i -> met.set(codes[i]));
        return met.cardinality();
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
