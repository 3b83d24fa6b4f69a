package org.counterweight.core.model;

import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;

/**
 * A block of equations, {@code sum[s r u] = 0} for each test function u, where s is the sample's weight.
 *
 * @param residual r, a formula of the data and of indices
 * @param tests the test functions u
 */
public record Moment(Expr residual, Design tests) {
    /** Returns the single equation {@code sum[s r] = 0}. */
    public static Moment of(Expr residual) {
        return new Moment(residual, Design.CONSTANT);
    }
}
