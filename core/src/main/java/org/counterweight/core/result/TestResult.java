package org.counterweight.core.result;

import java.util.Locale;
import org.apache.commons.math3.special.Beta;

/**
 * The outcome of a test of several quantities at once.
 *
 * @param kind which test it is
 * @param statistic Wald's statistic, or for {@link Kind#LARGEST_T} that t squared; NaN if it cannot be computed
 * @param degreesOfFreedom the number of independent claims
 * @param denominator the degrees of freedom with which the standard errors are known, infinite for {@link Kind#CHI_SQUARE}
 * @param pValue the p-value
 */
public record TestResult(Kind kind, double statistic, int degreesOfFreedom, double denominator, double pValue) {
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
                Kind.CHI_SQUARE, test.statistic(), test.degreesOfFreedom(), Double.POSITIVE_INFINITY, test.pValue());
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
