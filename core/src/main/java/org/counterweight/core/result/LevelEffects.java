package org.counterweight.core.result;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.Scale;

/**
 * The results for a treatment with more than two levels.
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
        TestResult equality) {
    /**
     * A mean or a contrast.
     *
     * @param level the treatment's level
     * @param estimate the estimate
     * @param standardError its standard error
     * @param interval its interval
     * @param pValue the two-sided p-value for zero
     * @param degreesOfFreedom as {@link Inference#degreesOfFreedom}
     */
    public record Quantity(
            String level,
            double estimate,
            double standardError,
            Interval interval,
            double pValue,
            double degreesOfFreedom) {
        public static Quantity of(String level, double estimate, Inference inference, double coverage) {
            return new Quantity(
                    level,
                    estimate,
                    inference.standardError(),
                    inference.interval(coverage),
                    inference.pValue(),
                    inference.degreesOfFreedom());
        }
    }

    /** Returns those of the levels' means and of their contrasts with the first. */
    public static LevelEffects of(List<String> levels, Spread means, Spread contrasts, double coverage) {
        return new LevelEffects(
                quantities(levels, means, coverage),
                rows(means.covariance()),
                quantities(levels.subList(1, levels.size()), contrasts, coverage),
                rows(contrasts.covariance()),
                contrasts.zero());
    }

    private static List<Quantity> quantities(List<String> levels, Spread spread, double coverage) {
        return IntStream.range(0, spread.size())
                .mapToObj(j ->
                        Quantity.of(levels.get(j), spread.value(j), spread.inference(j, Scale.DIFFERENCE), coverage))
                .toList();
    }

    private static List<List<Double>> rows(double[][] matrix) {
        return Arrays.stream(matrix)
                .map(row -> Arrays.stream(row).boxed().toList())
                .toList();
    }
}
