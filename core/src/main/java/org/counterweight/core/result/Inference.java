package org.counterweight.core.result;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Warning;

/** How uncertain an estimate is. An implementation holds no rows, as it outlives the sample. */
public interface Inference {
    /** Returns the inference for an estimate that is normally distributed about the truth. */
    static Inference normal(double estimate, double standardError) {
        return normal(estimate, new double[][] {{standardError * standardError}});
    }

    /** Returns the same, given the covariance of all of a fit's targets. */
    static Inference normal(double estimate, double[][] covariance) {
        return new NormalInference(estimate, covariance);
    }

    /** Returns the inference for an estimate whose error over its standard error has Student's distribution. */
    static Inference student(double estimate, double standardError, double degreesOfFreedom) {
        return degreesOfFreedom < 1e7
                ? new StudentInference(estimate, standardError, degreesOfFreedom)
                : normal(estimate, standardError);
    }

    double standardError();

    /** Returns the interval at a level strictly between 0 and 1. */
    Interval interval(double level);

    /** Returns the two-sided p-value for an effect of zero. */
    double pValue();

    /** Returns the covariance of all of a fit's targets, or nothing if the strategy covers only the first. */
    default Optional<double[][]> covariance() {
        return Optional.empty();
    }

    /** Returns the confidence set as disjoint intervals in order, whose ends may be infinite. {@link #interval} spans them. */
    default List<Interval> confidenceSet(double level) {
        return List.of(interval(level));
    }

    /** Returns the replicates' estimates, if there are any. */
    default List<Double> draws() {
        return List.of();
    }

    /** Returns further figures to report, at a confidence level. */
    default Map<String, Double> statistics(double level) {
        return Map.of();
    }

    default List<Warning> warnings() {
        return List.of();
    }
}
