package org.counterweight.estimators.learners.trees;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;

/**
 * A variable as trees see it: one byte a row, the number of its cut points that the row's value exceeds.
 *
 * @param column the column that it comes from, which the indicators of one text column share
 * @param cuts the cut points, in order
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Feature(String column, double[] cuts, byte[] bins) {
    /** Cuts between all distinct values or, if there are more than a limit below 256, at quantiles. */
    static Feature of(String column, double[] values, int most) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        int gaps = 0;
        for (int i = 1; i < sorted.length; i++) {
            gaps += sorted[i] > sorted[i - 1] ? 1 : 0;
        }
        double[] cuts = new double[Math.min(most, gaps)];
        int count = 0;
        for (int i = 1, last = 0; i < sorted.length && count < cuts.length; i++) {
            // The rows that are left share the cuts that are left, so a heap of ties does not waste them.
            if (sorted[i] > sorted[i - 1]
                    && (gaps <= most || (long) (i - last) * (cuts.length - count + 1) >= sorted.length - last)) {
                cuts[count++] = sorted[i - 1];
                last = i;
            }
        }
        return new Feature(column, Arrays.copyOf(cuts, count), new byte[0]).on(values);
    }

    /** Returns other values under the same cuts. */
    Feature on(double[] values) {
        byte[] coded = new byte[values.length];
        for (int i = 0; i < coded.length; i++) {
            int found = Arrays.binarySearch(cuts, values[i]);
            coded[i] = (byte) (found >= 0 ? found : -found - 1);
        }
        return new Feature(column, cuts, coded);
    }

    Feature select(int[] rows) {
        byte[] some = new byte[rows.length];
        for (int i = 0; i < rows.length; i++) {
            some[i] = bins[rows[i]];
        }
        return new Feature(column, cuts, some);
    }

    int bin(int row) {
        return bins[row] & 0xFF;
    }

    /** Returns the covariates that vary, every level included, by name so that their order does not matter. */
    static List<Covariate> covariates(Task task) {
        return task.allCovariates().stream()
                .filter(covariate -> !covariate.summary().isConstant())
                .sorted(Comparator.comparing(Covariate::name))
                .toList();
    }

    static List<Feature> of(List<Covariate> covariates, InMemory rows, int most) {
        List<Feature> features = new ArrayList<>();
        // A few at a time, since a column of many levels would not fit as doubles.
        for (int first = 0; first < covariates.size(); first += 64) {
            List<Covariate> some = covariates.subList(first, Math.min(first + 64, covariates.size()));
            double[][] values = rows.collect(some.stream().map(Covariate::value).toList());
            features.addAll(IntStream.range(0, values.length)
                    .mapToObj(j -> of(some.get(j).column(), values[j], most))
                    .toList());
        }
        return features;
    }
}
