package org.counterweight.core.model;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.result.Provenance.Selection;

/**
 * Solved balancing weights.
 *
 * @param solution the steps that gave them, on which later steps are stacked
 * @param weighting the weights
 * @param terms what they balance; if each arm has its own terms, the first reweighted arm's
 * @param selection how the terms were chosen, unless the degree was given
 * @param imbalance with a ridge, the widest gap that is left between an arm and its target, in standard deviations
 * @param findings the search that gave the terms, if there was one
 * @param indexed the arms whose weights balance less than all the terms
 * @param instead what those weights do, as in "balance the main effects"
 */
public record Calibration(
        Solution solution,
        Weighting weighting,
        Terms terms,
        Optional<Selection> selection,
        OptionalDouble imbalance,
        Optional<Findings> findings,
        List<Arm> indexed,
        String instead) {

    public Calibration {
        indexed = List.copyOf(indexed);
    }

    /** Makes weights that balance given terms in every arm. */
    public Calibration(
            Solution solution,
            Weighting weighting,
            Terms terms,
            Optional<Selection> selection,
            OptionalDouble imbalance) {
        this(solution, weighting, terms, selection, imbalance, Optional.empty(), List.of(), "");
    }

    /**
     * Returns a value's mean in each arm. In an {@link #indexed} arm, a weighted regression on the terms carries what the weights leave, so
     * solve the means' {@link ArmMeans#steps}. There is none for a stage that takes the weights as they are.
     */
    public ArmMeans regressed(Task task, ArmMeans means) {
        if (indexed.isEmpty() || !task.standIns().isEmpty()) {
            return means;
        }
        ArmMeans carried = means;
        for (Arm arm : indexed) {
            Design design = terms.design();
            carried = carried.regressedOn(
                    arm, design.select(solution.sample().gram(design, solution.bind(weighting.in(arm)), 1e-9)::keeps));
        }
        return carried;
    }

    private Warning inexact(boolean regressed) {
        return new Warning(
                "inexact-balance",
                "Exact balance on all " + terms.size() + " terms is out of reach for "
                        + Phrases.list(indexed.stream().map(Arm::description).toList())
                        + ", or would leave too few effective rows. The weights " + instead + ", and "
                        + (regressed
                                ? "a weighted regression carries the rest. So the weights alone do not give the estimate, which leans on that regression."
                                : "are taken as they are. The interval ignores any bias from what they leave."));
    }

    /** Returns the fit of a target in a solution that continues this one, with these weights and terms reported. */
    public Fit fit(Solution continued, Expr target) {
        return fitWithoutTerms(continued, target).withTerms("balance", terms);
    }

    /** Returns the same, for a model that reports its terms itself. */
    public Fit fitWithoutTerms(Solution continued, Expr target) {
        Fit fit = Fit.of(continued, target).withWeighting(weighting);
        fit = selection.map(fit::withSelection).orElse(fit);
        if (!indexed.isEmpty()) {
            // Of the later steps, only a regression of the means has a pull.
            fit = fit.withWarning(inexact(continued.steps().stream()
                    .skip(solution.steps().size())
                    .anyMatch(step -> step.pull().isPresent())));
        }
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
                                        + " the bias that this may cause. A smaller --ridge leaves less where the arms overlap."));
    }
}
