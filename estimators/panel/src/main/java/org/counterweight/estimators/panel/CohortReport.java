package org.counterweight.estimators.panel;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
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
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.counterweight.estimators.panel.Timeline.Start;

/** What is said of the cohorts beside their effects: their balance, their weights, and the doubts about them. */
final class CohortReport {
    private static final int FEW = 10;

    private final Task task;
    private final Timeline timeline;
    /** What is counted, in the singular. */
    private final String noun;

    private final Map<String, List<Double>> rows = new LinkedHashMap<>();
    private final Map<String, List<Double>> tableOne = new LinkedHashMap<>();
    private final Map<String, Expr> weights = new LinkedHashMap<>();
    private final List<String> small = new ArrayList<>();
    private final List<String> thin = new ArrayList<>();
    private final List<String> empty = new ArrayList<>();
    private final Set<Double> plain = new ConcurrentSkipListSet<>();
    private final Set<Double> regressed = new ConcurrentSkipListSet<>();

    CohortReport(Task task, Timeline timeline, String noun) {
        this.task = task;
        this.timeline = timeline;
        this.noun = noun;
    }

    /**
     * Measures a cohort's first comparison from its start on.
     *
     * @param sample has weight in the rows that enter it
     * @param weight that of the comparison rows
     * @param shown the weights as users are given them
     */
    void measure(Start start, Sample sample, Expr member, Expr weight, Expr shown) {
        Batch counting = sample.withWeight(sample.weight().exceeds(Expr.zero())).batch();
        Batch.Total ofOwn = counting.sum(member);
        Batch.Total ofOthers = counting.sum(member.complement());
        long own = Math.round(ofOwn.scalar());
        long others = Math.round(ofOthers.scalar());
        Arms arms = new Arms("", List.of(new Arm("0", "", member.complement(), others), new Arm("1", "", member, own)));
        Batch batch = sample.batch();
        Batch.Total total = batch.sum(weight);
        Batch.Total squares = batch.sum(weight.squared().times(sample.weight()));
        Expr both = weight.plus(member);
        Supplier<List<Balance.Difference>> gaps = Differences.of(
                batch,
                new Weighting(arms, both, Optional.of(arms.treated())),
                both,
                Covariate.mainEffects(task.allCovariates()));
        String name = timeline.label(start.time());
        tabulate(name, batch, List.of(member.complement(), member, weight));
        double effective = total.scalar() * total.scalar() / squares.scalar();
        rows.put(
                name,
                List.of(
                        (double) own,
                        (double) others,
                        effective,
                        widest(gaps.get(), Balance.Difference::before),
                        widest(gaps.get(), Balance.Difference::after)));
        weights.put("weight:" + name, shown);
        if (own < FEW) {
            small.add(name + " (" + Phrases.count(own, noun) + ")");
        }
        if (others < FEW && effective > others / 2.0) {
            small.add(name + " (" + Phrases.count(others, "comparison " + noun) + ")");
        } else if (effective < FEW || effective < others / 20.0) {
            thin.add(name + " (" + Phrases.number(effective) + " of " + Phrases.count(others) + ")");
        }
    }

    /** Adds a cohort's rows of Table 1. The weights pick the comparison rows, the cohort, and the comparison rows once weighted. */
    private void tabulate(String cohort, Batch batch, List<Expr> parts) {
        Set<String> large = Covariate.large(task.allCovariates()).keySet();
        List<Covariate> covariates = task.allCovariates().stream()
                .filter(own -> !large.contains(own.column()))
                .toList();
        Design design = Covariate.mainEffects(covariates);
        List<Batch.Total> firsts =
                parts.stream().map(part -> batch.sum(part, design)).toList();
        List<Batch.Total> seconds = parts.stream()
                .map(part -> batch.squares(Expr.one(), part, design))
                .toList();
        for (int j = 0; j < covariates.size(); j++) {
            Summary scale = covariates.get(j).summary();
            double[] means = new double[parts.size()];
            double[] spreads = new double[parts.size()];
            for (int k = 0; k < means.length; k++) {
                double[] first = firsts.get(k).vector();
                double mean = first[j + 1] / first[0];
                double variance = seconds.get(k).vector()[j + 1] / first[0] - mean * mean;
                means[k] = scale.mean() + scale.deviation() * mean;
                spreads[k] = covariates.get(j).isIndicator()
                        ? Double.NaN
                        : scale.deviation() * Math.sqrt(Math.abs(variance) < 1e-13 ? 0 : variance);
            }
            tableOne.put(
                    covariates.get(j).name() + ", cohort " + cohort,
                    IntStream.of(0, 2)
                            .boxed()
                            .flatMap(k -> Stream.of(
                                    means[k],
                                    spreads[k],
                                    means[1],
                                    spreads[1],
                                    Math.pow(spreads[1] / spreads[k], 2),
                                    Double.NaN))
                            .toList());
        }
    }

    private static double widest(List<Balance.Difference> gaps, ToDoubleFunction<Balance.Difference> gap) {
        return gaps.stream().mapToDouble(gap).map(Math::abs).max().orElse(0);
    }

    /** Notes that a cohort could be matched on main effects only. */
    void simplified(Start start) {
        plain.add(start.time());
    }

    /** Notes that a regression stands in for a cohort's weights. */
    void regressed(Start start) {
        regressed.add(start.time());
    }

    /** Notes that a cohort has no comparison in a period. */
    void lacks(Start start, int period) {
        if (period >= start.first()) {
            empty.add(timeline.label(start.time()) + " at " + timeline.label(timeline.time(period)));
        }
    }

    Fit addTo(Fit fit) {
        List<Label> columns = List.of(
                new Label("units", Phrases.sentence(noun) + "s"),
                new Label("comparisonUnits", "Compared with"),
                new Label("effectiveAfter", "Effective"),
                new Label("before", "Widest gap before"),
                new Label("after", "After"));
        Fit told = fit.withListing(new Listing(new Label("cohort-balance", "Cohort"), columns, rows));
        if (!tableOne.isEmpty()) {
            told = told.withListing(new Listing(
                    new Label(Listing.TABLE_ONE, "Covariate"),
                    Stream.of("before", "after")
                            .flatMap(time -> Stream.of(
                                    new Label(time + ":mean:0", "Compared"),
                                    new Label(time + ":sd:0", "SD"),
                                    new Label(time + ":mean:1", "Cohort"),
                                    new Label(time + ":sd:1", "SD"),
                                    new Label(time + ":varianceRatio", "Variance ratio"),
                                    new Label(time + ":largestGap", "Largest gap")))
                            .toList(),
                    tableOne));
        }
        for (Map.Entry<String, Expr> own : weights.entrySet()) {
            told = told.withFitted(own.getKey(), own.getValue());
        }
        told = warned(
                told,
                "no-comparison",
                empty,
                "These cohorts and periods lack their own " + noun + "s or comparison " + noun
                        + "s, and are not in the averages: %s.");
        told = warned(
                told,
                "small-cohort",
                small,
                "These cohorts have under " + FEW + " " + noun
                        + "s: %s. Their intervals are too short, and so may be the event study's, and its test rejects too often.");
        told = warned(
                told,
                "extreme-weights",
                thin,
                "For these cohorts, few effective comparison " + noun
                        + "s are left after weighting: %s. Their intervals may be too short.");
        told = warned(
                told,
                "terms-too-simple",
                plain.stream().map(timeline::label).toList(),
                "These cohorts could be matched on the main effects, but not on all the found terms: %s. Their effects may be biased.");
        return warned(
                told,
                "inexact-balance",
                regressed.stream().map(timeline::label).toList(),
                "In some period, no positive weights match these cohorts exactly: %s. A regression on the terms stands in, so their effects are biased if the trend is not linear in those.");
    }

    private static Fit warned(Fit fit, String code, List<String> cohorts, String message) {
        return cohorts.isEmpty()
                ? fit
                : fit.withWarning(new Warning(code, message.replace("%s", Phrases.list(cohorts))));
    }
}
