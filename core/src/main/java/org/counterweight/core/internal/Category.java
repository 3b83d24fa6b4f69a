package org.counterweight.core.internal;

import org.counterweight.algebra.Keys;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.FixedEffects;

/**
 * A covariate of three levels or more, as one code a row.
 *
 * @param name its column
 * @param code a whole number from 0 and below {@code codes}
 * @param levels how many of the codes occur
 * @param ordered whether the codes follow the order of the labels
 * @param swept whether it is left out of the covariates, for the estimator to sweep out as {@link FixedEffects}
 */
public record Category(String name, Expr code, int codes, int levels, boolean ordered, boolean swept) {
    public boolean isLarge() {
        return levels > Compact.LARGE + 1;
    }

    /** Returns a number between 0 and 1 that is drawn once for each level, by which a sample can take whole levels. */
    public Expr draw() {
        return Expr.of(level -> Keys.uniform(Keys.derive(0, (long) level[0])), code);
    }
}
