package org.counterweight.estimators.instrument;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.StandardOptions;
import org.jspecify.annotations.Nullable;

/**
 * The ATE as the mean of a modelled effect, from {@link EffectEquations} that balance compliance and never divide by it.
 * This sizes that model, and keeps the weights' terms at least as rich.
 */
record BalancedForm(Task task, Calibrator calibrator, Calibration calibration, OptionalInt complianceDegree) {
    /** A richer rung is taken when its added coefficients have a p-value below this, ... */
    private static final double SIGNIFICANT = 0.01;

    /** ... and the standard error grows by less than this factor. */
    private static final double GROWTH = 2;

    Fit fit(OptionalInt effectDegree) {
        if (effectDegree.isEmpty()) {
            return calibration
                    .findings()
                    .map(findings -> new EffectIndices(task, calibration, findings).fit(complianceDegree))
                    .orElseGet(() -> climb(ladder()));
        }
        int degree = effectDegree.getAsInt();
        if (degree > balanceDegree().orElse(degree)) {
            throw new InputException("--effect-degree " + degree + " is above --degree "
                    + balanceDegree().getAsInt()
                    + ", but the weights must balance every term of the effect. Raise --degree, or leave it out.");
        }
        return at(degree == 0
                        ? new Terms("constant", Design.CONSTANT, List.of())
                        : task.sieve().terms(degree, interactions()))
                .report(task);
    }

    private OptionalInt balanceDegree() {
        return task.settings().get(StandardOptions.DEGREE_OR_AUTO);
    }

    private boolean interactions() {
        return task.settings().get(StandardOptions.INTERACTIONS);
    }

    private List<Terms> ladder() {
        return balanceDegree().isEmpty()
                ? task.sieve().ladder(interactions(), task.instrument().smallest())
                : IntStream.rangeClosed(1, Math.min(3, balanceDegree().getAsInt()))
                        .mapToObj(degree -> task.sieve().terms(degree, degree > 1 && interactions()))
                        .toList();
    }

    /** Every rung is tested against the last one taken, so that products are found even where squares add nothing. */
    private Fit climb(List<Terms> ladder) {
        BalancedFit best = at(ladder.get(0));
        int chosen = 0;
        List<Selection.Candidate> candidates = new ArrayList<>(List.of(candidate(ladder.get(0), Map.of(), null)));
        Optional<Warning> unheeded = Optional.empty();
        for (Terms rung : ladder.subList(1, ladder.size())) {
            Map<String, Double> losses = new HashMap<>();
            String excluded = null;
            double pValue = 1;
            try {
                pValue = AddedTerms.pValue(task, best, rung);
                losses.put("wald-p", pValue);
                if (pValue < SIGNIFICANT) {
                    BalancedFit richer = at(rung);
                    double growth = richer.errorIgnoringClusters() / best.errorIgnoringClusters();
                    losses.put("error-ratio", growth);
                    if (growth < GROWTH) {
                        best = richer;
                        chosen = candidates.size();
                        unheeded = Optional.empty();
                    } else {
                        excluded = "doubles the standard error";
                    }
                } else {
                    excluded = "adds too little";
                }
            } catch (NoSolutionException unreachable) {
                excluded = "no solution";
            }
            if (excluded != null && pValue < SIGNIFICANT && unheeded.isEmpty()) {
                unheeded = Optional.of(tooSimple(best.asked(), rung, pValue));
            }
            candidates.add(candidate(rung, losses, excluded));
        }
        Fit fit = best.report(task).withSelection(new Selection("effect", candidates, chosen));
        return unheeded.map(fit::withWarning).orElse(fit);
    }

    private static Selection.Candidate candidate(Terms rung, Map<String, Double> losses, @Nullable String excluded) {
        return new Selection.Candidate(rung.description(), rung.size(), losses, Optional.ofNullable(excluded));
    }

    private static Warning tooSimple(Terms used, Terms rung, double pValue) {
        return new Warning(
                        "terms-too-simple",
                        "The effect is modelled on " + used.description() + ", though " + rung.description()
                                + " fits better (p = "
                                + Phrases.number(pValue)
                                + "). The data are too thin for those terms, so the estimate may be biased.")
                .with(InstrumentCalibration.LATE);
    }

    private BalancedFit at(Terms sized) {
        Terms effect = task.including(sized);
        // Found terms are kept as they are, and the baseline's regression carries any others of the effect.
        Calibration weights = calibration.findings().isPresent() ? calibration : containing(effect);
        return BalancedFit.of(
                task,
                weights,
                new ComplianceSelector(task, weights).toBalance(complianceDegree, effect),
                Nesting.union(task, weights.terms(), effect).design(),
                effect);
    }

    private Calibration containing(Terms effect) {
        Terms terms = Nesting.union(task, calibration.terms(), effect);
        if (terms.size() == calibration.terms().size()) {
            return calibration;
        }
        Arms arms = task.instrument();
        Calibration richer = calibrator.calibrate(
                task,
                arms,
                Map.of(arms.control(), terms, arms.treated(), terms),
                task.settings().get(StandardOptions.OBJECTIVE),
                "Try a lower --effect-degree. " + InstrumentCalibration.REMEDY);
        Optional<Selection> selection = calibration
                .selection()
                .flatMap(first -> IntStream.range(0, first.candidates().size())
                        .filter(rung ->
                                first.candidates().get(rung).description().equals(terms.description()))
                        .mapToObj(rung -> new Selection(first.part(), first.candidates(), rung))
                        .findFirst());
        return new Calibration(richer.solution(), richer.weighting(), terms, selection, richer.imbalance());
    }
}
