package org.counterweight.core.result;

/** How uncertain an estimate is. An implementation holds no rows, as it outlives the sample. */
public interface Inference {
    /** Returns the inference for an estimate that is normally distributed about the truth. */
    static Inference normal(double estimate, double standardError) {
        return new NormalInference(estimate, standardError);
    }

    double standardError();

    /** Returns the interval at a level strictly between 0 and 1. */
    Interval interval(double level);

    /** Returns the two-sided p-value for an effect of zero. */
    double pValue();
}
