package org.counterweight.variance;

import java.util.List;
import org.counterweight.core.InputException;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.spi.VarianceStrategy;

/**
 * The effects b for which {@code N - b D} cannot be told from zero, where the estimate is N / D. The test never divides
 * by D, so the set holds its level however weak the instrument. The standard error is the sandwich's.
 */
public final class AndersonRubin implements VarianceStrategy {
    @Override
    public String id() {
        return "anderson-rubin";
    }

    @Override
    public String summary() {
        return "A confidence set for the LATE or 2SLS that is valid with a weak instrument; it may be unbounded.";
    }

    @Override
    public Inference infer(Fit fit, Task task) {
        Fit.Ratio ratio = fit.ratio()
                .orElseThrow(
                        () -> new InputException(
                                "--variance " + id()
                                        + " applies only to an estimate that is a ratio. Use --estimand late or --estimator 2sls, with an instrument."));
        // Shifted by the estimate, the numerator is zero, and the quadratic below loses no digits.
        double estimate = fit.estimate();
        double[][] v = ratio.solution()
                .covariance(List.of(ratio.numerator().minus(ratio.denominator().times(estimate)), ratio.denominator()));
        return new Inversion(estimate, ratio.solution().value(ratio.denominator()), v[0][0], v[0][1], v[1][1]);
    }

    /** For an effect {@code estimate + x}, the statistic is {@code (x D)^2 / (noise - 2 x shared + x^2 uncertainty)}. */
    private record Inversion(double estimate, double denominator, double noise, double shared, double uncertainty)
            implements Inference {
        @Override
        public double standardError() {
            return Math.sqrt(noise) / Math.abs(denominator);
        }

        @Override
        public double pValue() {
            return Inference.normal(
                            estimate * denominator,
                            Math.sqrt(noise + 2 * estimate * shared + estimate * estimate * uncertainty))
                    .pValue();
        }

        @Override
        public List<Interval> confidenceSet(double level) {
            double critical = Math.pow(Inference.normal(0, 1).interval(level).upper(), 2);
            double square = denominator * denominator - critical * uncertainty;
            double half = critical * shared;
            double discriminant = half * half + square * critical * noise;
            if (discriminant <= 0 && square <= 0) {
                return List.of(new Interval(level, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY));
            }
            double first = estimate + (-half - Math.sqrt(discriminant)) / square;
            double second = estimate + (-half + Math.sqrt(discriminant)) / square;
            return square > 0
                    ? List.of(new Interval(level, first, second))
                    : List.of(
                            new Interval(level, Double.NEGATIVE_INFINITY, second),
                            new Interval(level, first, Double.POSITIVE_INFINITY));
        }

        @Override
        public Interval interval(double level) {
            List<Interval> set = confidenceSet(level);
            return new Interval(
                    level, set.get(0).lower(), set.get(set.size() - 1).upper());
        }
    }
}
