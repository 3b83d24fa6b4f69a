package org.counterweight.core.model;

import java.util.List;
import org.counterweight.core.expr.Index;

/**
 * Each row's own effect, given its covariates.
 *
 * @param effect in the outcome's units, on terms of the covariates alone
 * @param steps those that solve for it, if the fit's solution does not
 */
public record RowEffect(Index effect, List<Step> steps) {
    public RowEffect {
        steps = List.copyOf(steps);
    }

    /** Returns a fit's solution with these steps. */
    public Solution solve(Fit fit) {
        return fit.solution().then(steps.toArray(Step[]::new));
    }
}
