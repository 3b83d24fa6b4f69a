package org.counterweight.variance;

import java.util.List;
import java.util.function.Supplier;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Solution;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/** One way to measure the covariance of a fit's targets. {@link SmallSample} turns that into intervals. */
interface Gauge {
    /** The supplier is read once. */
    Supplier<Reading> read(Batch batch, Solution solution, List<Expr> targets, Influences influences);

    /** Returns what {@link Inference#replicates} does, for each replicate and target. */
    default double[][] replicates(Solution solution, List<Expr> targets) {
        return new double[0][];
    }

    /**
     * Some targets' covariance from the sample, and the accounts that explain it.
     *
     * @param tallies one for each set of clusters
     * @param mostFreedom what the design allows
     * @param byDesign whether the degrees of freedom are just those, and no arm borrows
     */
    @SuppressWarnings("ArrayRecordComponent") // The covariance is completed in place.
    record Reading(double[][] covariance, List<Tally> tallies, double mostFreedom, boolean byDesign) {
        Reading(double[][] covariance, List<Tally> tallies, Sample sample) {
            this(
                    covariance,
                    tallies,
                    sample.freedomWithinStrata().stream()
                            .asDoubleStream()
                            .findFirst()
                            .orElse(Double.POSITIVE_INFINITY),
                    false);
        }

        /** Multiplies a target's variance, and keeps its correlations. */
        void rescale(int target, double factor) {
            if (factor > 0 && Double.isFinite(factor)) {
                for (int k = 0; k < covariance.length; k++) {
                    covariance[target][k] *= Math.sqrt(factor);
                    covariance[k][target] *= Math.sqrt(factor);
                }
            }
        }
    }
}
