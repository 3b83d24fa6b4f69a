package org.counterweight.core.result;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The results for a treatment with more than two levels. Intervals are normal.
 *
 * @param means each level's mean outcome, the reference level first
 * @param covariance their covariance
 * @param contrasts each other level's mean less the reference's
 * @param contrastCovariance their covariance
 * @param equality the test that all means are equal
 */
public record LevelEffects(
        List<Quantity> means,
        List<List<Double>> covariance,
        List<Quantity> contrasts,
        List<List<Double>> contrastCovariance,
        ChiSquare equality) {
    /**
     * A mean or a contrast.
     *
     * @param level the treatment's level
     * @param estimate the estimate
     * @param standardError its standard error
     * @param interval its interval
     * @param pValue the two-sided p-value for zero
     */
    public record Quantity(String level, double estimate, double standardError, Interval interval, double pValue) {}

    /** Derives the contrasts from the means and their covariance. */
    public static LevelEffects of(List<String> levels, double[] means, double[][] covariance, double coverage) {
        double[] contrasts = new double[means.length - 1];
        double[][] spread = new double[contrasts.length][contrasts.length];
        for (int j = 1; j < means.length; j++) {
            contrasts[j - 1] = means[j] - means[0];
            for (int k = 1; k < means.length; k++) {
                spread[j - 1][k - 1] = covariance[j][k] - covariance[j][0] - covariance[0][k] + covariance[0][0];
            }
        }
        return new LevelEffects(
                quantities(levels, means, covariance, coverage),
                rows(covariance),
                quantities(levels.subList(1, levels.size()), contrasts, spread, coverage),
                rows(spread),
                ChiSquare.wald(contrasts, spread));
    }

    private static List<Quantity> quantities(
            List<String> levels, double[] estimates, double[][] covariance, double coverage) {
        return IntStream.range(0, estimates.length)
                .mapToObj(j -> {
                    Inference normal = Inference.normal(estimates[j], Math.sqrt(covariance[j][j]));
                    return new Quantity(
                            levels.get(j),
                            estimates[j],
                            normal.standardError(),
                            normal.interval(coverage),
                            normal.pValue());
                })
                .toList();
    }

    private static List<List<Double>> rows(double[][] matrix) {
        return Arrays.stream(matrix)
                .map(row -> Arrays.stream(row).boxed().toList())
                .toList();
    }
}
