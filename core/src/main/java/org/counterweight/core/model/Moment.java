package org.counterweight.core.model;

import java.util.Optional;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;

/**
 * A block of equations, {@code sum[s r u] = 0} for each test function u, where s is the sample's weight.
 *
 * @param residual r, a formula of the data and of indices
 * @param tests the test functions u
 * @param goal terms c, one for each test function, that make the equations {@code sum[s (r u - c)] = 0}
 */
public record Moment(Expr residual, Design tests, Optional<Design> goal) {
    public Moment {
        if (goal.isPresent() && goal.get().size() != tests.size()) {
            throw new IllegalArgumentException("The goal needs one term for each test function");
        }
    }

    public Moment(Expr residual, Design tests) {
        this(residual, tests, Optional.empty());
    }

    /** Returns the single equation {@code sum[s r] = 0}. */
    public static Moment of(Expr residual) {
        return new Moment(residual, Design.CONSTANT);
    }
}
