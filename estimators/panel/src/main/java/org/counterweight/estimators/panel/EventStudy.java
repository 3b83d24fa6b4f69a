package org.counterweight.estimators.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Label;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.internal.RowLeverage;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.SelfSolving;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.SetEstimate.Plot;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.StandardOptions;

/** Each cohort's effect in each period, and their averages: over all treated periods, at each time since the start, and in each cohort. */
final class EventStudy {
    private static final double SIGNIFICANT = 0.01;

    private final Task task;
    private final Panel panel;
    private final List<Cohort> cohorts;
    private final Terms terms;
    private final Map<Cohort, Comparer> comparers = new LinkedHashMap<>();
    private final CohortReport report;
    private final Average overall;
    private final NavigableMap<Double, Average> events = new TreeMap<>();
    private final Map<String, Average> byCohort = new LinkedHashMap<>();
    private final List<Average> all = new ArrayList<>();

    EventStudy(Task task, Panel panel, List<Cohort> cohorts, Terms terms) {
        this.task = task;
        this.panel = panel;
        this.cohorts = cohorts;
        this.terms = terms;
        report = new CohortReport(panel.rows(), panel);
        overall = new Average(panel, (cohort, period) -> period >= cohort.start);
        Map<Cohort, double[]> since = new HashMap<>();
        for (Cohort cohort : cohorts) {
            comparers.put(cohort, new Comparer(panel.rows(), panel, cohort));
            since.put(
                    cohort,
                    IntStream.range(0, panel.periods())
                            .mapToDouble(period -> panel.since(cohort.start, period))
                            .toArray());
            cohort.periods()
                    .forEach(period -> events.computeIfAbsent(
                            panel.since(cohort.start, period),
                            time -> new Average(
                                    panel, (other, at) -> Objects.requireNonNull(since.get(other))[at] == time)));
            if (cohort.periods().anyMatch(period -> period >= cohort.start)) {
                byCohort.put(
                        panel.label(cohort.start),
                        new Average(panel, (other, period) -> other.equals(cohort) && period >= cohort.start));
            }
        }
        Stream.of(List.of(overall), events.values(), byCohort.values()).forEach(all::addAll);
    }

    Fit fit() {
        List<Parameter> parameters = all.stream()
                .flatMap(average -> Stream.of(average.treated, average.compared))
                .toList();
        Solution solution = task.solve(SelfSolving.of(parameters, earlier -> solve(earlier.sample(), parameters)));
        Label event = new Label("event-study", panel.isCounted() ? "Periods since the start" : "Time since the start");
        Label cohort = new Label("cohorts", "Effect in the cohort that starts at");
        TargetSet study = TargetSet.table(events.entrySet().stream()
                        .map(at -> target(event, Panel.spelled(at.getKey()), at.getValue())
                                .of("time", Panel.spelled(at.getKey())))
                        .toList())
                .drawn(new Plot(
                        new Label("event-study", "Effect"),
                        event.text().toLowerCase(Locale.ROOT),
                        "",
                        Plot.Shape.LINE,
                        List.copyOf(events.keySet()),
                        List.of()))
                .testing(
                        "the trends were parallel before the start",
                        events.headMap(0.0).values().stream()
                                .map(Average::formula)
                                .toList())
                .warning(pValue ->
                        Optional.of(pValue).filter(p -> p < SIGNIFICANT).map(EventStudy::trendsDiffer))
                .withBand();
        Fit fit = Fit.of(solution, overall.formula())
                .withSidesBySlope()
                .withTerms("balance", terms)
                .withTargets(
                        study,
                        TargetSet.table(byCohort.entrySet().stream()
                                .map(own -> target(cohort, own.getKey(), own.getValue()))
                                .toList()));
        return report.addTo(
                terms.size() == 1
                        ? fit
                        : fit.withLeverage(new RowLeverage(terms.size(), Optional.empty(), this::leverage)),
                cohorts);
    }

    /** Returns the share of a comparison unit's variance that balancing hides, as the jackknife has it, averaged over the cohorts by their sizes. */
    private Expr leverage() {
        double[] sampling = panel.weights(task.sample());
        double[] shares = new double[sampling.length];
        double total = cohorts.stream()
                .mapToInt(cohort -> cohort.members.cardinality())
                .sum();
        comparers.forEach((cohort, comparer) -> cohort.comparisons.entrySet().stream()
                .filter(comparison -> comparison.getValue().stream().anyMatch(period -> period >= cohort.start))
                .findFirst()
                .map(comparison -> comparer.leverage(balance(cohort, comparer, comparison.getKey(), sampling, false)))
                .ifPresent(own -> Arrays.setAll(
                        shares,
                        unit -> shares[unit] + own[unit] * (2 - own[unit]) * cohort.members.cardinality() / total)));
        return panel.of(shares);
    }

    private static Target target(Label set, String name, Average average) {
        return new Target(set, Label.of(name), Scale.DIFFERENCE, average.formula());
    }

    private static Warning trendsDiffer(double pValue) {
        return new Warning(
                "trends-differ",
                "The cohorts and their comparison units were already drifting apart before the treatment (p = "
                        + Phrases.number(pValue)
                        + "), so their trends may not be parallel after it. Add covariates that predict the trend.");
    }

    private SelfSolving.Root solve(Sample sample, List<Parameter> parameters) {
        double[] sampling = panel.weights(sample);
        List<Average.Sums> sums = all.stream().map(Average::start).toList();
        comparers.forEach((cohort, comparer) -> {
            double size =
                    cohort.members.stream().mapToDouble(unit -> sampling[unit]).sum();
            int shown = cohort.periods()
                    .filter(period -> period >= cohort.start)
                    .findFirst()
                    .orElse(-1);
            cohort.comparisons.forEach((entering, periods) -> {
                Comparer.Weights weights = balance(cohort, comparer, entering, sampling, sample.equals(task.sample()));
                comparer.compare(
                        weights, periods, (period, cell) -> sums.forEach(own -> own.add(cohort, size, period, cell)));
                if (sample.equals(task.sample()) && periods.contains(shown)) {
                    report.measure(cohort, entering, weights);
                }
            });
        });
        Coefficients values = Coefficients.none();
        for (Average.Sums own : sums) {
            values = own.addTo(values);
        }
        return new SelfSolving.Root(
                values,
                () -> Equations.of(
                        parameters,
                        sums.stream()
                                .flatMap(own -> own.tangent(task.outcome().value(), sampling).stream())
                                .toList()));
    }

    private Comparer.Weights balance(
            Cohort cohort, Comparer comparer, BitSet entering, double[] sampling, boolean reported) {
        try {
            return comparer.balance(entering, sampling, terms.design());
        } catch (NoSolutionException none) {
            Design mains = panel.rows().sieve().terms(1, false).design();
            if (task.settings().get(StandardOptions.DEGREE_OR_AUTO).isPresent() || mains.size() >= terms.size()) {
                throw none;
            }
            if (reported) {
                report.simplified(cohort);
            }
            return comparer.balance(entering, sampling, mains);
        }
    }
}
