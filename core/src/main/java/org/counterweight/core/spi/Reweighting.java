package org.counterweight.core.spi;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Provider;

/**
 * A stage that reweights the rows before any estimator sees them: toward another population, say. It runs when one of its
 * options is given. Its steps are stacked before the estimator's, so standard errors and bootstraps allow for them.
 */
public interface Reweighting extends Provider {
    Weights fit(Task task);

    /**
     * Solved weights.
     *
     * @param solution the steps that gave them, on the task's sample
     * @param factor multiplies each row's weight. It is a formula of those steps' parameters, and is never negative
     */
    record Weights(Solution solution, Expr factor) {}
}
