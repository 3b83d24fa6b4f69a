package org.counterweight.core.spi;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.plugin.Settings;

/** The concave function rho whose slope at a row's index is the row's calibration weight. */
public interface DualObjective extends Provider {
    /** Returns rho of an index: strictly concave where the weight is above its least, and NaN outside the domain. */
    Expr rho(Expr index, Settings settings);

    /** Returns the index at which the weight is the given one, which is above {@link #leastWeight}. */
    double indexOf(double weight, Settings settings);

    /**
     * Returns the greatest lower bound of the weights, or negative infinity. A positive bound is a row's count of
     * itself in the whole sample; when the target is another arm, it is taken off the weights.
     */
    default double leastWeight(Settings settings) {
        return 0;
    }
}
