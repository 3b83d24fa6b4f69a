package org.counterweight.engine.infer;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;

/** Inference for a ratio, which is made for its logarithm, or for a level, which has no null. */
public record ScaledInference(Scale scale, double estimate, Inference inner) implements Inference {

    private double back(double value) {
        return scale == Scale.RATIO ? Math.exp(value) : value;
    }

    private double slope(int target) {
        return scale == Scale.RATIO && target == 0 ? estimate : 1;
    }

    private Interval back(Interval interval) {
        return new Interval(interval.level(), back(interval.lower()), back(interval.upper()));
    }

    @Override
    public double standardError() {
        return slope(0) * inner.standardError();
    }

    @Override
    public Interval interval(double level) {
        return back(inner.interval(level));
    }

    @Override
    public double pValue() {
        return scale == Scale.LEVEL ? Double.NaN : inner.pValue();
    }

    @Override
    public Optional<double[][]> covariance() {
        return inner.covariance()
                .map(matrix -> IntStream.range(0, matrix.length)
                        .mapToObj(j -> IntStream.range(0, matrix.length)
                                .mapToDouble(k -> slope(j) * matrix[j][k] * slope(k))
                                .toArray())
                        .toArray(double[][]::new));
    }

    @Override
    public List<Interval> confidenceSet(double level) {
        return inner.confidenceSet(level).stream().map(this::back).toList();
    }

    @Override
    public List<Double> draws() {
        return inner.draws().stream().map(this::back).toList();
    }

    /** The ends of other intervals are values of the target too. */
    @Override
    public Map<String, Double> statistics(double level) {
        Map<String, Double> statistics = new LinkedHashMap<>(inner.statistics(level));
        statistics.replaceAll((name, value) -> name.matches(".*-(lower|upper)") ? back(value) : value);
        return statistics;
    }

    @Override
    public List<Warning> warnings() {
        return inner.warnings();
    }

    @Override
    public double degreesOfFreedom() {
        return inner.degreesOfFreedom();
    }

    @Override
    public IntervalMethod method() {
        return inner.method();
    }

    @Override
    public List<String> assumes() {
        return inner.assumes();
    }

    @Override
    public Set<String> answers() {
        return inner.answers();
    }

    @Override
    public List<Double> replicates() {
        return inner.replicates();
    }
}
