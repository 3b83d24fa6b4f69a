package org.counterweight.algebra;

import java.util.Arrays;
import org.apache.commons.math3.special.Gamma;

/**
 * A chi-square test.
 *
 * @param statistic its statistic; NaN if it cannot be computed
 * @param degreesOfFreedom its degrees of freedom
 */
public record ChiSquare(double statistic, int degreesOfFreedom) {
    /** Returns Wald's test that estimates with this covariance are all zero. */
    public static ChiSquare wald(double[] estimates, double[][] covariance) {
        Factorisation factor = Factorisation.of(covariance, 1e-12);
        double statistic = Arrays.stream(factor.whiten(estimates))
                .map(value -> value * value)
                .sum();
        return new ChiSquare(factor.rank() == estimates.length ? statistic : Double.NaN, estimates.length);
    }

    public double pValue() {
        // Beyond this the tail underflows, and the continued fraction need not converge.
        return statistic > 1e6 + 2.0 * degreesOfFreedom
                ? 0
                : Gamma.regularizedGammaQ(degreesOfFreedom / 2.0, statistic / 2);
    }
}
