package org.counterweight.core.model;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;

/**
 * Equations that determine some parameters, given those of the earlier steps. A moment model is a list of steps; they
 * are solved one after another, and stacked for the variance.
 */
public sealed interface Step permits Equations, Maximisation, SelfSolving {
    /** Returns the parameters that this step solves for. */
    List<Parameter> parameters();

    List<Moment> moments();

    /** Returns where the search starts. Parameters without a value start at zero. */
    Coefficients start();

    Failure failure();

    /**
     * Returns the part of its residual by which a row pulls on its own fitted index, if the step has one index and its leverage should count in
     * {@link Solution#withLeverage}.
     */
    default Optional<Expr> pull() {
        return Optional.empty();
    }

    /**
     * A block of equations, {@code sum[s r u] = 0} for each test function u, where s is the sample's weight.
     *
     * @param residual r, a formula of the data and of indices
     * @param tests the test functions u
     * @param goal terms c, one for each test function, that make the equations {@code sum[s (r u - c)] = 0}
     */
    record Moment(Expr residual, Design tests, Optional<Design> goal) {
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
}
