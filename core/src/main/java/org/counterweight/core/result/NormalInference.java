package org.counterweight.core.result;

import org.apache.commons.math3.special.Erf;

/** Wald inference. */
record NormalInference(double estimate, double standardError) implements Inference {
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
