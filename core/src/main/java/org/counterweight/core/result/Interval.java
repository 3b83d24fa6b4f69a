package org.counterweight.core.result;

import java.util.Locale;

/**
 * A confidence interval.
 *
 * @param level its coverage, between 0 and 1
 * @param lower its lower end
 * @param upper its upper end
 */
public record Interval(double level, double lower, double upper) {
    public boolean contains(double value) {
        return lower <= value && value <= upper;
    }

    /** How an interval and its p-value were made. */
    public enum IntervalMethod {
        /** The estimate, or a ratio's logarithm, plus and minus a multiple of its standard error, by Student's t or the normal. */
        WALD,
        /** From each risk's score limits (Wilson's), which a contrast joins by Newcombe's rule. */
        SCORE,
        /** The effects that pass Anderson and Rubin's test. */
        ANDERSON_RUBIN,
        /** The quantiles of a bootstrap's estimates. */
        PERCENTILE,
        /** The data cannot show the estimate's spread, so there is no standard error, interval or p-value. */
        NONE;

        /** Returns the name in JSON. */
        public String id() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
