package org.counterweight.variance;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.counterweight.core.result.Spread;

/** An estimate's inference, with the spread of all its fit's targets and what must be said of it. */
record Headline(
        Inference own,
        Spread targets,
        List<String> assumes,
        List<Warning> warnings,
        Set<String> answers,
        List<Double> replicates)
        implements Inference {
    @Override
    public double standardError() {
        return own.standardError();
    }

    @Override
    public Interval interval(double level) {
        return own.interval(level);
    }

    @Override
    public List<Interval> confidenceSet(double level) {
        return own.confidenceSet(level);
    }

    @Override
    public double pValue() {
        return own.pValue();
    }

    @Override
    public double degreesOfFreedom() {
        return own.degreesOfFreedom();
    }

    @Override
    public IntervalMethod method() {
        return own.method();
    }

    @Override
    public Optional<double[][]> covariance() {
        return Optional.of(targets.covariance());
    }
}
