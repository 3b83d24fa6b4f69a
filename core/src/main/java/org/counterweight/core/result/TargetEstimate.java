package org.counterweight.core.result;

import java.util.Map;
import java.util.OptionalDouble;
import org.counterweight.core.Label;
import org.counterweight.core.Scale;
import org.counterweight.core.result.Interval.IntervalMethod;

/**
 * One of the quantities that an estimator reports.
 *
 * @param group the table in which reports show it
 * @param name its name within that group
 * @param scale what kind of number it is
 * @param value the estimate
 * @param standardError its standard error
 * @param interval its interval at the analysis's level
 * @param pValue the two-sided p-value for the scale's null, if it has one
 * @param degreesOfFreedom as {@link Inference#degreesOfFreedom}
 * @param method how its interval was made
 * @param of what it is of: the arm's {@code level}, the level that it is compared with as {@code versus}, a {@code time} or a {@code share}
 */
public record TargetEstimate(
        Label group,
        Label name,
        Scale scale,
        double value,
        double standardError,
        Interval interval,
        OptionalDouble pValue,
        double degreesOfFreedom,
        IntervalMethod method,
        Map<String, String> of) {
    /** Returns a quantity with an inference, which for a ratio is that of its logarithm. */
    public static TargetEstimate of(
            Label group,
            Label name,
            Scale scale,
            double value,
            Inference inference,
            double level,
            Map<String, String> of) {
        boolean ratio = scale == Scale.RATIO;
        Interval ends = inference.interval(level);
        double pValue = scale == Scale.LEVEL ? Double.NaN : inference.pValue();
        return new TargetEstimate(
                group,
                name,
                scale,
                value,
                inference.standardError() * (ratio ? value : 1),
                ratio ? new Interval(ends.level(), Math.exp(ends.lower()), Math.exp(ends.upper())) : ends,
                Double.isNaN(pValue) ? OptionalDouble.empty() : OptionalDouble.of(pValue),
                inference.degreesOfFreedom(),
                inference.method(),
                of);
    }

    /** Returns the same figures as a member of another set. */
    public TargetEstimate named(Label set, Label member) {
        return new TargetEstimate(
                set, member, scale, value, standardError, interval, pValue, degreesOfFreedom, method, of);
    }

    /** Returns the same figures as those of something else. */
    public TargetEstimate with(Map<String, String> whose) {
        return new TargetEstimate(
                group, name, scale, value, standardError, interval, pValue, degreesOfFreedom, method, whose);
    }
}
