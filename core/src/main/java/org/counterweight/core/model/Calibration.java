package org.counterweight.core.model;

import java.util.Optional;
import java.util.OptionalDouble;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.result.Selection;

/**
 * Solved balancing weights.
 *
 * @param solution the steps that gave them, on which later steps are stacked
 * @param weighting the weights
 * @param terms what they balance; if each arm has its own terms, the first reweighted arm's
 * @param selection how the terms were chosen, unless the degree was given
 * @param imbalance with a ridge, the widest gap that is left between an arm and its target, in standard deviations
 */
public record Calibration(
        Solution solution, Weighting weighting, Terms terms, Optional<Selection> selection, OptionalDouble imbalance) {
    /** Returns the fit of a target in a solution that continues this one, with these weights and terms reported. */
    public Fit fit(Solution continued, Expr target) {
        return fitWithoutTerms(continued, target).withTerms("balance", terms);
    }

    /** Returns the same, for a model that reports its terms itself. */
    public Fit fitWithoutTerms(Solution continued, Expr target) {
        Fit fit = Fit.of(continued, target).withWeighting(weighting);
        fit = selection.map(fit::withSelection).orElse(fit);
        if (imbalance.isEmpty()) {
            return fit;
        }
        return fit.withStatistic("imbalance-left", imbalance.getAsDouble())
                .withWarning(
                        new Warning(
                                "inexact-balance",
                                "Balance is approximate, under a ridge. An arm still differs from its target by up to "
                                        + Phrases.number(imbalance.getAsDouble())
                                        + " standard deviations of a term, and the interval ignores"
                                        + " the bias that this may cause. A smaller --ridge leaves less where the arms overlap, and --trim auto keeps to those rows."));
    }
}
