package org.counterweight.estimators.panel;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Differences;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Estimate.Listing;
import org.counterweight.core.rows.Batch;

/** What is said of the cohorts beside their effects: their balance, and the doubts about them. */
final class CohortReport {
    private static final int FEW = 10;

    /** The share of a unit's comparisons that may be lost without a warning. */
    private static final double LOST = 0.02;

    private static final List<Label> COLUMNS = List.of(
            new Label("units", "Units"),
            new Label("comparisonUnits", "Compared with"),
            new Label("effectiveAfter", "Effective"),
            new Label("before", "Widest gap before"),
            new Label("after", "After"));

    private final Task task;
    private final Panel panel;
    private final Map<String, List<Double>> rows = new LinkedHashMap<>();
    private final List<String> small = new ArrayList<>();
    private final List<String> thin = new ArrayList<>();
    private final List<String> plain = new ArrayList<>();

    CohortReport(Task task, Panel panel) {
        this.task = task;
        this.panel = panel;
    }

    /** Measures a cohort's first comparison from its start on. */
    void measure(Cohort cohort, BitSet entering, Comparer.Weights weights) {
        BitSet own = (BitSet) entering.clone();
        own.and(cohort.members);
        int others = entering.cardinality() - own.cardinality();
        Arms arms = new Arms(
                "",
                List.of(
                        new Arm("0", "", weights.member().complement(), others),
                        new Arm("1", "", weights.member(), own.cardinality())));
        Batch batch = weights.rows().batch();
        Batch.Total total = batch.sum(weights.weight());
        Batch.Total squares =
                batch.sum(weights.weight().squared().times(weights.rows().weight()));
        Expr weight = weights.weight().plus(weights.member());
        List<Balance.Difference> gaps = Differences.of(
                        batch,
                        new Weighting(arms, weight, Optional.of(arms.treated())),
                        weight,
                        Covariate.mainEffects(task.allCovariates()))
                .get();
        double effective = total.scalar() * total.scalar() / squares.scalar();
        String name = panel.label(cohort.start);
        rows.put(
                name,
                List.of(
                        (double) own.cardinality(),
                        (double) others,
                        effective,
                        widest(gaps, Balance.Difference::before),
                        widest(gaps, Balance.Difference::after)));
        if (own.cardinality() < FEW) {
            small.add(name + " (" + Phrases.count(own.cardinality(), "unit") + ")");
        }
        if (others < FEW && effective > others / 2.0) {
            small.add(name + " (" + Phrases.count(others, "comparison unit") + ")");
        } else if (effective < FEW || effective < others / 20.0) {
            thin.add(name + " (" + Phrases.number(effective) + " of " + Phrases.count(others) + ")");
        }
    }

    private static double widest(List<Balance.Difference> gaps, ToDoubleFunction<Balance.Difference> gap) {
        return gaps.stream().mapToDouble(gap).map(Math::abs).max().orElse(0);
    }

    /** Notes that a cohort could be matched on main effects only. */
    void simplified(Cohort cohort) {
        plain.add(panel.label(cohort.start));
    }

    Fit addTo(Fit fit, List<Cohort> cohorts) {
        int[] early = IntStream.range(0, panel.units())
                .filter(unit -> panel.lastUntreated(unit) < 0)
                .toArray();
        long lost = cohorts.stream().mapToLong(cohort -> cohort.lost).sum();
        long entered = cohorts.stream().mapToLong(cohort -> cohort.entered).sum();
        long unknown = IntStream.range(0, panel.units())
                        .filter(unit -> panel.cohort(unit) != Panel.NEVER && !panel.hasBase(unit))
                        .count()
                - early.length;
        List<String> empty = cohorts.stream()
                .flatMap(cohort -> cohort.empty.stream()
                        .filter(period -> period >= cohort.start)
                        .map(period -> panel.label(cohort.start) + " at " + panel.label(period)))
                .toList();
        List<Warning> warnings = new ArrayList<>();
        if (early.length > 0) {
            warnings.add(
                    new Warning(
                            "always-treated",
                            Phrases.count(early.length, "unit") + ", such as " + panel.name(early[0])
                                    + ", had no period before the treatment and so no change to compare. The estimate describes the rest."));
        }
        if (unknown > 0 || (double) lost > LOST * (double) (lost + entered)) {
            warnings.add(new Warning(
                    "unbalanced-panel",
                    "A unit lacks one of a comparison's two periods " + Phrases.count(lost, "time") + " in "
                            + Phrases.count(lost + entered)
                            + ", and is then left out of it."
                            + (unknown == 0
                                    ? ""
                                    : " That leaves out altogether " + Phrases.count(unknown, "treated unit")
                                            + " without the period before the start.")
                            + " The estimate is biased if the gaps depend on the outcome's change."));
        }
        warn(
                warnings,
                "no-comparison",
                empty,
                "These cohorts and periods lack their own units or comparison units, and are not in the averages: %s.");
        warn(
                warnings,
                "small-cohort",
                small,
                "These cohorts have under " + FEW
                        + " units: %s. Their intervals are too short, and so may be the event study's, and its test rejects too often.");
        warn(
                warnings,
                "extreme-weights",
                thin,
                "For these cohorts, few effective comparison units are left after weighting: %s. Their intervals may be too short.");
        warn(
                warnings,
                "terms-too-simple",
                plain.stream().distinct().toList(),
                "These cohorts could be matched on main effects only, and not on the found terms: %s. Their effects may be biased.");
        Fit described = fit.withListing(new Listing(new Label("cohort-balance", "Cohort"), COLUMNS, rows))
                .withStatistic("units-left-out", (double) (unknown + early.length))
                .withStatistic("changes-lost", (double) lost);
        return warnings.stream().reduce(described, Fit::withWarning, (first, second) -> second);
    }

    private static void warn(List<Warning> warnings, String code, List<String> cohorts, String message) {
        if (!cohorts.isEmpty()) {
            warnings.add(new Warning(code, message.replace("%s", Phrases.list(cohorts))));
        }
    }
}
