package org.counterweight.variance;

import java.util.List;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;

/** One inference, with its standard error and interval widened to hold those from the risks' score limits too. */
record Wider(Inference own, Inference score) implements Inference {
    @Override
    public double standardError() {
        return Math.max(own.standardError(), score.standardError());
    }

    /** An empty set stays empty. */
    @Override
    public List<Interval> confidenceSet(double level) {
        return own.confidenceSet(level).isEmpty() ? List.of() : List.of(interval(level));
    }

    @Override
    public Interval interval(double level) {
        Interval first = own.interval(level);
        Interval second = score.interval(level);
        return new Interval(level, Math.min(first.lower(), second.lower()), Math.max(first.upper(), second.upper()));
    }

    @Override
    public double pValue() {
        return Math.max(own.pValue(), score.pValue());
    }

    @Override
    public double degreesOfFreedom() {
        return own.degreesOfFreedom();
    }

    @Override
    public IntervalMethod method() {
        return IntervalMethod.SCORE;
    }
}
