package org.counterweight.core.result;

import org.apache.commons.math3.distribution.TDistribution;

/** Inference by Student's t. */
record StudentInference(double estimate, double standardError, double degreesOfFreedom) implements Inference {
    private TDistribution distribution() {
        return new TDistribution(null, degreesOfFreedom, 1e-13);
    }

    @Override
    public Interval interval(double level) {
        double half = distribution().inverseCumulativeProbability((1 + level) / 2) * standardError;
        return new Interval(level, estimate - half, estimate + half);
    }

    @Override
    public double pValue() {
        return estimate == 0 ? 1 : 2 * distribution().cumulativeProbability(-Math.abs(estimate) / standardError);
    }
}
