package org.counterweight.core.model;

import java.util.Optional;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.result.Selection;

/**
 * Solved balancing weights.
 *
 * @param solution the steps that gave them, on which later steps are stacked
 * @param weighting the weights
 * @param terms what they balance
 * @param selection how the terms were chosen, unless the degree was given
 */
public record Calibration(Solution solution, Weighting weighting, Terms terms, Optional<Selection> selection) {
    /** Returns the fit of a target in a solution that continues this one, with these weights and terms reported. */
    public Fit fit(Solution continued, Expr target) {
        Fit fit = Fit.of(continued, target).withWeighting(weighting).withTerms("balance", terms);
        return selection.map(fit::withSelection).orElse(fit);
    }
}
