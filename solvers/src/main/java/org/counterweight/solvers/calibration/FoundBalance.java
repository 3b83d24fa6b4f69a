package org.counterweight.solvers.calibration;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.Selection;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.solvers.calibration.ArmBalancer.Balanced;

/**
 * Calibrates on found terms u. An arm that cannot match them all, or only at too high a cost, matches (1, p, m) instead, where p and m are
 * least squares on u of its indicator and, within it, of the outcome.
 */
record FoundBalance(Task task, Arms arms, Optional<Arm> focal, ArmBalancer balancer, String remedy) {
    /** Exact balance must keep this share of the effective size that the two indices would. */
    private static final double KEPT = Double.parseDouble(System.getProperty("ess", "0.7"));

    Calibration calibrate() {
        if (task.settings().find(StandardOptions.RIDGE).isEmpty() && Coverage.lacksLevel(task, arms, focal)) {
            // The solver names the level, and the engine may then leave out its rows.
            balancer.balance(task.sieve().terms(1, false), remedy);
        }
        Findings findings = task.find(Search.of(task, Optional.of(arms), focal));
        Terms terms = findings.terms();
        if (!balancer.mayFallBack()) {
            return described(balancer.balance(terms, remedy), findings, List.of());
        }
        Map<Arm, Balanced> exact = new LinkedHashMap<>();
        Optional<NoSolutionException> failure = Optional.empty();
        try {
            Balanced all = balancer.balance(terms, remedy);
            Map<Arm, Double> kept = all.keptSizes();
            if (kept.values().stream().allMatch(share -> share >= KEPT)) {
                return described(all, findings, List.of());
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
        for (Map.Entry<Arm, Terms> indices : indices(terms.design()).entrySet()) {
            Arm arm = indices.getKey();
            Optional<Balanced> own = Optional.ofNullable(exact.get(arm));
            Optional<Balanced> few = alone(arm, indices.getValue())
                    .filter(weights -> own.isEmpty() || own.get().keptSize(arm) < KEPT * weights.keptSize(arm));
            few.ifPresent(weights -> indexed.add(arm));
            chosen.put(arm, few.or(() -> own).orElseThrow(failure::orElseThrow));
        }
        Calibration calibration = described(balancer.joined(chosen, remedy), findings, indexed);
        if (failure.isPresent() && !Coverage.bridges(task, calibration)) {
            throw failure.get();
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

    private Map<Arm, Terms> indices(Design design) {
        Expr outcome = task.standIn().orElseGet(() -> task.outcome().standardised());
        Batch batch = task.sample().batch();
        Batch.Total gram = batch.crossProduct(design, Expr.one(), design);
        Map<Arm, List<Batch.Total>> sums = new LinkedHashMap<>();
        balancer.reweighted()
                .forEach(arm -> sums.put(
                        arm,
                        List.of(
                                batch.sum(arm.indicator(), design),
                                batch.crossProduct(design, arm.indicator(), design),
                                batch.sum(outcome.when(arm.indicator()), design))));
        OrderedCholesky all = OrderedCholesky.of(gram.matrix(), 1e-11);
        Map<Arm, Terms> indices = new LinkedHashMap<>();
        sums.forEach((arm, own) -> {
            double[] chance = all.solve(own.get(0).vector());
            double[] mean = OrderedCholesky.of(own.get(1).matrix(), 1e-9)
                    .solve(own.get(2).vector());
            indices.put(
                    arm,
                    task.sieve()
                            .independent(
                                    "two indices",
                                    Design.CONSTANT
                                            .with(
                                                    "the chance of that arm",
                                                    Expr.combination(chance, design.terms())
                                                            .remembered())
                                            .with(
                                                    "its outcome",
                                                    Expr.combination(mean, design.terms())
                                                            .remembered())));
        });
        return indices;
    }

    private static Calibration described(Balanced balanced, Findings findings, List<Arm> indexed) {
        Terms terms = findings.terms();
        Selection selection = new Selection(
                "balance",
                List.of(new Selection.Candidate(terms.description(), terms.size(), Map.of(), Optional.empty())),
                0);
        Calibration weights = balanced.calibration(Optional.of(selection));
        return new Calibration(
                weights.solution(),
                weights.weighting(),
                terms,
                weights.selection(),
                weights.imbalance(),
                Optional.of(findings),
                indexed);
    }
}
