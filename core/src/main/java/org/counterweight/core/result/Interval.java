package org.counterweight.core.result;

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
}
