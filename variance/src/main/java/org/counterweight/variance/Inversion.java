package org.counterweight.variance;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.internal.RatioTest;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;

/** The effects that pass Anderson and Rubin's test, beside the standard error of another inference. */
record Inversion(RatioTest test, Inference wald) implements Inference {
    @Override
    public double standardError() {
        return wald.standardError();
    }

    @Override
    public Optional<double[][]> covariance() {
        return wald.covariance();
    }

    @Override
    public double pValue() {
        return test.at(0).pValue();
    }

    @Override
    public List<Interval> confidenceSet(double level) {
        return test.set(level);
    }

    @Override
    public Interval interval(double level) {
        List<Interval> set = confidenceSet(level);
        return set.isEmpty()
                ? new Interval(level, Double.NaN, Double.NaN)
                : new Interval(
                        level, set.get(0).lower(), set.get(set.size() - 1).upper());
    }

    @Override
    public double degreesOfFreedom() {
        return test.degreesOfFreedom();
    }

    @Override
    public IntervalMethod method() {
        return IntervalMethod.ANDERSON_RUBIN;
    }
}
