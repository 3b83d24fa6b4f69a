package org.counterweight.core.result;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Warning;

/** How uncertain an estimate is. An implementation holds no rows, as it outlives the sample. */
public interface Inference {
    /** Returns the inference for an estimate that is normally distributed about the truth. */
    static Inference normal(double estimate, double standardError) {
        return normal(estimate, new double[][] {{standardError * standardError}});
    }

    /** Returns the same, given the covariance of all of a fit's targets. */
    static Inference normal(double estimate, double[][] covariance) {
        return new WaldInference(estimate, covariance, Double.POSITIVE_INFINITY);
    }

    /** Returns the inference for an estimate whose error over its standard error has Student's distribution. */
    static Inference student(double estimate, double standardError, double degreesOfFreedom) {
        return new WaldInference(estimate, new double[][] {{standardError * standardError}}, degreesOfFreedom);
    }

    double standardError();

    /** Returns the interval at a level strictly between 0 and 1. */
    Interval interval(double level);

    /** Returns the two-sided p-value for an effect of zero. */
    double pValue();

    /** Returns the degrees of freedom of Student's t. They are infinite where the normal is used, and NaN where there is no interval. */
    default double degreesOfFreedom() {
        return Double.POSITIVE_INFINITY;
    }

    default IntervalMethod method() {
        return IntervalMethod.WALD;
    }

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

    /** Returns what it assumes beyond the estimator's own assumptions, each as a clause that starts with "that". */
    default List<String> assumes() {
        return List.of();
    }

    /** Returns the codes of the warnings about standard errors that do not apply to it, as it allows for what they report. */
    default Set<String> answers() {
        return Set.of();
    }

    /**
     * Returns the estimate's changes under replicates that every part of the table shares, scaled so that their squares sum to its variance. They
     * give its correlation with another part's. There are usually none.
     */
    default List<Double> replicates() {
        return List.of();
    }
}
