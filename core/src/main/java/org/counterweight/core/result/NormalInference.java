package org.counterweight.core.result;

import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.special.Erf;

/** Wald inference. */
final class NormalInference implements Inference {
    private final double estimate;
    private final double standardError;
    private final double[][] covariance;

    NormalInference(double estimate, double[][] covariance) {
        this.estimate = estimate;
        this.standardError = Math.sqrt(covariance[0][0]);
        this.covariance = copy(covariance);
    }

    private static double[][] copy(double[][] matrix) {
        return Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
    }

    @Override
    public double standardError() {
        return standardError;
    }

    @Override
    public Optional<double[][]> covariance() {
        return Optional.of(copy(covariance));
    }

    @Override
    public Interval interval(double level) {
        double half = Math.sqrt(2) * Erf.erfInv(level) * standardError;
        return new Interval(level, estimate - half, estimate + half);
    }

    @Override
    public double pValue() {
        return estimate == 0 ? 1 : Erf.erfc(Math.abs(estimate) / standardError / Math.sqrt(2));
    }
}
