package org.counterweight.core.internal;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Spread;
import org.counterweight.core.rows.Batch;

/**
 * How a variance strategy judges any targets of one fit, so that every table, band, curve and test follows it. Unlike an {@link Inference} it holds
 * the rows. It belongs to one thread.
 */
public interface Uncertainty {
    /** The plain sandwich, with the normal's quantiles. */
    Uncertainty SANDWICH = (batch, solution, targets) -> {
        Supplier<double[][]> sums = batch.covariance(solution.influence(targets));
        return () -> Spread.normal(
                targets.stream().mapToDouble(solution::value).toArray(), solution.withOutside(sums.get(), targets));
    };

    /**
     * Asks for the spread of some targets. The supplier is read once.
     *
     * @param batch one of the solution's sample, whose pass it may share
     * @param solution the fit's own, or one that continues it
     */
    Supplier<Spread> ask(Batch batch, Solution solution, List<Expr> targets);

    default Spread of(Solution solution, List<Expr> targets) {
        return ask(solution.sample().batch(), solution, targets).get();
    }

    /** Returns the inference for the estimate, given the spread of the fit's {@link Fit#targets}. */
    default Inference headline(Spread targets) {
        return Inference.normal(targets.value(0), targets.covariance());
    }

    /** Returns the test of the fit's ratios, if it has any. */
    default Optional<RatioTest> ratioTest(Fit fit) {
        return RatioTest.of(fit, this);
    }
}
