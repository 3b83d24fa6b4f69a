package org.counterweight.estimators.panel;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.RowLeverage;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.SelfSolving;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.StandardOptions;

/** Solves the event study of a panel, in which each unit's outcome is compared with its own in the base period. */
final class PanelEffects {
    private final Task task;
    private final Panel panel;
    private final List<Cohort> cohorts;
    private final Terms terms;
    private final Map<Cohort, Comparer> comparers = new LinkedHashMap<>();
    private final CohortReport report;
    private final EventStudy study;

    PanelEffects(Task task, Panel panel, List<Cohort> cohorts, Terms terms) {
        this.task = task;
        this.panel = panel;
        this.cohorts = cohorts;
        this.terms = terms;
        report = new CohortReport(panel.rows(), panel.timeline, "unit");
        study = new EventStudy(panel.timeline);
        for (Cohort cohort : cohorts) {
            comparers.put(cohort, new Comparer(panel, cohort));
            cohort.periods().forEach(period -> study.declare(cohort.start, period));
        }
    }

    Fit fit() {
        Solution solution = task.solve(SelfSolving.of(study.parameters(), earlier -> solve(earlier.sample())));
        Fit fit = study.fit(solution, task.settings()).withTerms("balance", terms);
        cohorts.forEach(cohort -> cohort.empty.forEach(period -> report.lacks(cohort.start, period)));
        return report.addTo(PanelLosses.addTo(
                terms.size() == 1
                        ? fit
                        : fit.withLeverage(new RowLeverage(terms.size(), Optional.empty(), this::leverage)),
                panel,
                cohorts));
    }

    /** Returns the share of a comparison unit's variance that balancing hides, as the jackknife has it, averaged over the cohorts by their sizes. */
    private Expr leverage() {
        double[] sampling = panel.weights(task.sample());
        double[] shares = new double[sampling.length];
        double total = cohorts.stream()
                .mapToInt(cohort -> cohort.members.cardinality())
                .sum();
        comparers.forEach((cohort, comparer) -> cohort.comparisons.entrySet().stream()
                .filter(comparison -> comparison.getValue().stream().anyMatch(period -> period >= cohort.start.first()))
                .findFirst()
                .map(comparison -> comparer.leverage(
                        balance(cohort, comparer, comparison.getKey(), sampling, terms.design(), false)))
                .ifPresent(own -> Arrays.setAll(
                        shares,
                        unit -> shares[unit] + own[unit] * (2 - own[unit]) * cohort.members.cardinality() / total)));
        return panel.of(shares);
    }

    private SelfSolving.Root solve(Sample sample) {
        double[] sampling = panel.weights(sample);
        boolean reported = sample.equals(task.sample());
        Map<Average, UnitSums> sums = new LinkedHashMap<>();
        study.averages().forEach(average -> sums.put(average, new UnitSums(panel)));
        comparers.forEach((cohort, comparer) -> {
            double size = cohort.size(sampling);
            int shown = cohort.periods()
                    .filter(period -> period >= cohort.start.first())
                    .findFirst()
                    .orElse(-1);
            cohort.comparisons.forEach((entering, periods) -> {
                Comparer.Weights weights = balance(cohort, comparer, entering, sampling, terms.design(), reported);
                comparer.compare(
                        weights,
                        periods,
                        (period, cell) -> study.of(cohort.start, period)
                                .forEach(average -> Objects.requireNonNull(sums.get(average))
                                        .add(cohort, size, cell)));
                if (reported) {
                    periods.forEach(period -> study.weigh(cohort.start, period, size));
                    if (periods.contains(shown)) {
                        report.measure(
                                cohort.start,
                                weights.rows(),
                                weights.member(),
                                weights.weight(),
                                comparer.shown(weights));
                    }
                }
            });
        });
        Coefficients values = Coefficients.none();
        for (Map.Entry<Average, UnitSums> own : sums.entrySet()) {
            values = own.getKey().addTo(values, own.getValue().value());
        }
        return new SelfSolving.Root(
                values,
                () -> Equations.of(
                        study.parameters(),
                        sums.entrySet().stream()
                                .flatMap(own ->
                                        own
                                                .getValue()
                                                .tangent(
                                                        own.getKey(),
                                                        task.outcome().value(),
                                                        sampling)
                                                .stream())
                                .toList()));
    }

    /** Tries all the terms, then the main effects if the terms were found, and then for a small cohort a regression. */
    private Comparer.Weights balance(
            Cohort cohort, Comparer comparer, BitSet entering, double[] sampling, Design design, boolean reported) {
        try {
            return comparer.balance(entering, sampling, design);
        } catch (NoSolutionException none) {
            Design simplest = StandardOptions.isAutomatic(task.settings())
                    ? panel.rows().sieve().terms(1, false).design()
                    : design;
            if (simplest.size() < design.size()) {
                if (reported) {
                    report.simplified(cohort.start);
                }
                return balance(cohort, comparer, entering, sampling, simplest, reported);
            }
            if (cohort.members.cardinality() >= DifferenceInDifferences.SMALL) {
                throw none;
            }
            Comparer.Weights regressed =
                    comparer.regress(entering, sampling, design).orElseThrow(() -> none);
            if (reported) {
                report.regressed(cohort.start);
            }
            return regressed;
        }
    }
}
