package org.counterweight.core.result;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.math3.special.Beta;
import org.counterweight.algebra.ChiSquare;
import org.counterweight.algebra.Student;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Interval.IntervalMethod;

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

    /**
     * The outcome of a test of several quantities at once.
     *
     * @param kind which test it is
     * @param statistic Wald's statistic, or for {@link Kind#LARGEST_T} that t squared; NaN if it cannot be computed
     * @param degreesOfFreedom the number of independent claims
     * @param denominator the degrees of freedom with which the standard errors are known, infinite for {@link Kind#CHI_SQUARE}
     * @param pValue the p-value
     */
    record TestResult(Kind kind, double statistic, int degreesOfFreedom, double denominator, double pValue) {
        /** The tests, from that which needs most clusters to that which needs fewest. */
        public enum Kind {
            /** Wald's statistic, with its covariance taken as known. */
            CHI_SQUARE,
            /** Wald's statistic, allowing for the error in its covariance. */
            F,
            /** The largest of the quantities' own t statistics, allowing for their number and correlation. */
            LARGEST_T;

            /** Returns the name in JSON. */
            public String id() {
                return name().toLowerCase(Locale.ROOT).replace('_', '-');
            }
        }

        public static TestResult of(ChiSquare test) {
            return new TestResult(
                    Kind.CHI_SQUARE,
                    test.statistic(),
                    test.degreesOfFreedom(),
                    Double.POSITIVE_INFINITY,
                    test.pValue());
        }

        /** Returns Hotelling's test: Wald's statistic, whose covariance has so many degrees of freedom. */
        public static TestResult hotelling(ChiSquare wald, double freedom) {
            double left = freedom - wald.degreesOfFreedom() + 1;
            return freedom >= Student.MANY ? of(wald) : f(wald, left / freedom, left);
        }

        /** Returns the test in which Wald's statistic, times a factor and over its degrees of freedom, has the F distribution. */
        static TestResult f(ChiSquare wald, double factor, double denominator) {
            double p = denominator > 0
                    ? Beta.regularizedBeta(
                            denominator / (denominator + factor * wald.statistic()),
                            denominator / 2,
                            wald.degreesOfFreedom() / 2.0)
                    : Double.NaN;
            return new TestResult(Kind.F, wald.statistic(), wald.degreesOfFreedom(), denominator, p);
        }
    }
}
