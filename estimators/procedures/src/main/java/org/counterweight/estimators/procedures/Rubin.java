package org.counterweight.estimators.procedures;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.stat.StatUtils;
import org.counterweight.algebra.ChiSquare;
import org.counterweight.core.Scale;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Inference.TestResult;
import org.counterweight.core.result.TargetEstimate;

/** One quantity pooled over imputations by Rubin's rules, a ratio on its logarithm, with Barnard and Rubin's degrees of freedom. */
final class Rubin {
    private final double[] values;
    private final double mean;
    private final double variance;
    private final double missingShare;
    private final double freedom;

    /** The degrees of freedom are the most that complete data would have. The first estimate may have fewer, which then count, as in mice. */
    Rubin(List<TargetEstimate> estimates, double completeFreedom) {
        this(
                estimates.stream()
                        .mapToDouble(own -> own.scale() == Scale.RATIO ? Math.log(own.value()) : own.value())
                        .toArray(),
                estimates.stream()
                        .mapToDouble(own -> own.standardError() / slope(own))
                        .toArray(),
                Math.min(completeFreedom, estimates.get(0).degreesOfFreedom()));
    }

    Rubin(double[] estimates, double[] errors, double completeFreedom) {
        values = estimates.clone();
        mean = Arrays.stream(values).average().orElseThrow();
        double between = between(this);
        variance = between
                + Arrays.stream(errors).map(error -> error * error).average().orElseThrow();
        missingShare = variance > 0 ? between / variance : 0;
        // As in mice, the share is kept from zero so that the first part stays finite.
        double share = Math.max(1e-4, missingShare);
        double observed = (completeFreedom + 1) / (completeFreedom + 3) * completeFreedom * (1 - share);
        freedom = Math.max(1e-3, 1 / (share * share / (values.length - 1) + 1 / observed));
    }

    /** Pools a test by the rule D2 of Li, Meng, Raghunathan and Rubin (1991). Any other kind of test enters as the chi-square that has its p-value. */
    static TestResult pooled(List<TestResult> tests) {
        return TestResult.of(ofChiSquares(tests.stream()
                .map(test -> test.kind() == TestResult.Kind.CHI_SQUARE
                        ? new ChiSquare(test.statistic(), test.degreesOfFreedom())
                        : having(test.pValue(), test.degreesOfFreedom()))
                .toList()));
    }

    /** Returns the chi-square that has the p-value of D2's F. */
    private static ChiSquare ofChiSquares(List<ChiSquare> tests) {
        int count = tests.size();
        int size = tests.get(0).degreesOfFreedom();
        double mean = tests.stream().mapToDouble(ChiSquare::statistic).average().orElseThrow();
        if (!Double.isFinite(mean) || tests.stream().anyMatch(test -> test.degreesOfFreedom() != size)) {
            return new ChiSquare(Double.NaN, size);
        }
        double increase = (1 + 1.0 / count)
                * StatUtils.variance(tests.stream()
                        .mapToDouble(test -> Math.sqrt(test.statistic()))
                        .toArray());
        double f = Math.max(0, (mean / size - increase * (count + 1) / (count - 1)) / (1 + increase));
        double freedom = Math.pow(size, -3.0 / count) * (count - 1) * Math.pow(1 + 1 / increase, 2);
        if (f == 0 || freedom > 1e7) {
            return new ChiSquare(size * f, size);
        }
        return having(Beta.regularizedBeta(freedom / (freedom + size * f), freedom / 2, size / 2.0), size);
    }

    /** The distribution's own inverse takes 1 - p, which has no digits left when p is tiny. */
    private static ChiSquare having(double p, int size) {
        if (Double.isNaN(p)) {
            return new ChiSquare(p, size);
        }
        double low = 0;
        double high = 4.0 * size + 4000;
        for (int step = 0; step < 100; step++) {
            double middle = (low + high) / 2;
            if (new ChiSquare(middle, size).pValue() > p) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return new ChiSquare(high, size);
    }

    /** Returns the derivative of an estimate by what is pooled. */
    static double slope(TargetEstimate estimate) {
        return estimate.scale() == Scale.RATIO ? estimate.value() : 1;
    }

    /** Returns what the imputations' spread adds to the covariance with another quantity. */
    double between(Rubin other) {
        int count = values.length;
        return (1 + 1.0 / count)
                * IntStream.range(0, count)
                        .mapToDouble(m -> (values[m] - mean) * (other.values[m] - other.mean))
                        .sum()
                / (count - 1);
    }

    /** Returns it on the scale on which it was pooled. */
    double value() {
        return mean;
    }

    double value(int imputation) {
        return values[imputation];
    }

    Inference inference() {
        return Inference.student(mean, Math.sqrt(variance), freedom);
    }

    double degreesOfFreedom() {
        return freedom;
    }

    /** Returns the share of the variance that is due to the missing values. */
    double missingShare() {
        return missingShare;
    }
}
