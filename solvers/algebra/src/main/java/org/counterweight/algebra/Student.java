package org.counterweight.algebra;

import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;

/**
 * Student's distribution, both of whose tails count.
 *
 * @param degreesOfFreedom infinite for the normal distribution. If they are NaN, so is every answer
 */
public record Student(double degreesOfFreedom) {
    public static final Student NORMAL = new Student(Double.POSITIVE_INFINITY);

    /** Beyond so many degrees of freedom, it is the normal to seven digits. */
    public static final double MANY = 1e7;

    /** Returns the size that a t statistic stays within, with some probability. */
    public double critical(double level) {
        if (Double.isNaN(degreesOfFreedom)) {
            return Double.NaN;
        }
        return degreesOfFreedom >= MANY
                ? Math.sqrt(2) * Erf.erfInv(level)
                : new TDistribution(null, degreesOfFreedom, 1e-13).inverseCumulativeProbability((1 + level) / 2);
    }

    /** Returns the chance of a t statistic at least this far from zero. */
    public double pValue(double t) {
        if (Double.isNaN(degreesOfFreedom) || Double.isNaN(t)) {
            return Double.NaN;
        }
        return degreesOfFreedom >= MANY
                ? Erf.erfc(Math.abs(t) / Math.sqrt(2))
                : Beta.regularizedBeta(degreesOfFreedom / (degreesOfFreedom + t * t), degreesOfFreedom / 2, 0.5);
    }
}
