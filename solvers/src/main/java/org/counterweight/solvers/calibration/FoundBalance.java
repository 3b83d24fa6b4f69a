package org.counterweight.solvers.calibration;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Input;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Design;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.solvers.calibration.ArmBalancer.Balanced;

/**
 * Calibrates on found terms u. An arm that cannot match them all, or only at too high a cost, matches (1, p, m) instead, where p and m are
 * least squares on u of its indicator and, within it, of the outcome.
 */
record FoundBalance(Task task, Arms arms, Optional<Arm> focal, ArmBalancer balancer, String remedy) {
    /** Exact balance must keep this share of the effective size that the two indices would. */
    private static final double KEPT = 0.7;

    private static final String INDICES =
            "balance two indices of those terms instead, the chance of that arm and its outcome";

    Calibration calibrate() {
        requireLevels();
        Findings findings = task.find(Search.of(task, Optional.of(arms), focal));
        return calibrate(Optional.of(findings), task.including(findings.terms()));
    }

    /** Calibrates on terms that a model found itself. */
    Calibration calibrate(Terms terms) {
        requireLevels();
        return calibrate(Optional.empty(), terms);
    }

    private void requireLevels() {
        if (balancer.isExact()) {
            // The engine names the level, and may leave out its rows and ask again.
            Coverage.lackingLevel(task, arms, focal).ifPresent(arm -> {
                throw balancer.failure(arm, remedy).because("no solution exists");
            });
        }
    }

    private Calibration calibrate(Optional<Findings> findings, Terms terms) {
        if (!balancer.mayFallBack()) {
            return described(
                    balancer.balance(terms, remedy).calibration(Optional.empty()), findings, terms, List.of(), "");
        }
        try {
            // Without an outcome there is no m, and no regression to carry what p alone would leave.
            return task.inputs().contains(Input.OUTCOME)
                    ? exactOrIndexed(findings, terms)
                    : described(
                            balancer.balance(terms, remedy).calibration(Optional.empty()),
                            findings,
                            terms,
                            List.of(),
                            "");
        } catch (NoSolutionException none) {
            return LeastRidge.calibrate(task, arms, focal, balancer, terms)
                    .map(weights -> described(weights, findings, terms, List.of(), ""))
                    .or(() -> task.inputs().contains(Input.OUTCOME) ? carried(findings, terms) : Optional.empty())
                    .orElseThrow(() -> none);
        }
    }

    /**
     * The last resort leaves more to a regression: the found terms if the main effects can be matched, and everything if the arms are too few clusters
     * to match but no further apart than so few may be by chance.
     */
    private Optional<Calibration> carried(Optional<Findings> findings, Terms terms) {
        Terms mains = task.sieve().terms(1, false);
        return Optional.of(mains)
                .filter(fewer -> fewer.size() < terms.size())
                .flatMap(this::all)
                .map(weights ->
                        described(weights, findings, terms, balancer.reweighted(), "balance the main effects instead"))
                .or(() -> Optional.of(new Terms("", Design.CONSTANT, List.of()))
                        .filter(none -> task.sample().cluster().isPresent()
                                && task.standIns().isEmpty())
                        .flatMap(this::all)
                        .map(weights -> described(weights, findings, terms, balancer.reweighted(), "are left equal"))
                        .filter(equal -> Coverage.bridges(task, equal) && !Coverage.isFar(task, equal)));
    }

    private Optional<Calibration> all(Terms terms) {
        try {
            return Optional.of(balancer.balance(terms, remedy).calibration(Optional.empty()));
        } catch (NoSolutionException none) {
            return Optional.empty();
        }
    }

    private Calibration exactOrIndexed(Optional<Findings> findings, Terms terms) {

        Map<Arm, Balanced> exact = new LinkedHashMap<>();
        Optional<NoSolutionException> failure = Optional.empty();
        try {
            Balanced all = balancer.balance(terms, remedy);
            Map<Arm, Double> kept = all.keptSizes();
            if (kept.values().stream().allMatch(share -> share >= KEPT)) {
                return described(all.calibration(Optional.empty()), findings, terms, List.of(), "");
            }
            kept.keySet().forEach(arm -> exact.put(arm, all));
        } catch (NoSolutionException none) {
            failure = Optional.of(none);
            if (balancer.reweighted().size() > 1) {
                balancer.reweighted().forEach(arm -> alone(arm, terms).ifPresent(own -> exact.put(arm, own)));
            }
        }
        Map<Arm, Balanced> chosen = new LinkedHashMap<>();
        List<Arm> indexed = new ArrayList<>();
        Map<Arm, ArmBalancer.Drift> drifts = new LinkedHashMap<>();
        for (ArmIndices indices : ArmIndices.of(task, balancer.reweighted(), terms.design())) {
            Arm arm = indices.arm();
            Optional<Balanced> own = Optional.ofNullable(exact.get(arm));
            Optional<Balanced> few = alone(arm, indices.terms())
                    .filter(weights -> own.isEmpty() || own.get().keptSize(arm) < KEPT * weights.keptSize(arm));
            few.ifPresent(weights -> indexed.add(arm));
            few.filter(weights -> !task.standIns().isEmpty())
                    .map(weights -> indices.drift(weights.excess(arm)))
                    .ifPresent(drift -> drifts.put(arm, drift));
            chosen.put(arm, few.or(() -> own).orElseThrow(failure::orElseThrow));
        }
        Calibration calibration = described(
                balancer.joined(chosen, drifts, remedy).calibration(Optional.empty()),
                findings,
                terms,
                indexed,
                INDICES);
        if (failure.isPresent() && !Coverage.bridges(task, calibration)) {
            throw failure.get();
        }
        if (failure.isPresent() && Coverage.isFar(task, calibration)) {
            // Where not even the main effects can be matched, so wide a gap is a lack of overlap that no regression
            // should bridge.
            balancer.balance(task.sieve().terms(1, false), remedy);
        }
        return calibration;
    }

    private Optional<Balanced> alone(Arm arm, Terms terms) {
        try {
            return Optional.of(balancer.balance(Map.of(arm, terms), remedy));
        } catch (NoSolutionException none) {
            return Optional.empty();
        }
    }

    private Calibration described(
            Calibration weights, Optional<Findings> findings, Terms all, List<Arm> indexed, String instead) {
        Terms terms = indexed.isEmpty() ? weights.terms() : all;
        Selection selection = new Selection(
                "balance",
                List.of(new Selection.Candidate(terms.description(), terms.size(), Map.of(), Optional.empty())),
                0);

        return new Calibration(
                weights.solution(),
                weights.weighting(),
                terms,
                Optional.of(selection),
                weights.imbalance(),
                findings,
                indexed,
                instead);
    }
}
