package org.counterweight.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Misfit;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.LevelEffects;
import org.counterweight.core.result.Profile;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.result.RowCounts;
import org.counterweight.core.result.Selection;
import org.counterweight.core.result.Sensitivity;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Summary;
import org.counterweight.engine.parts.Annotator;

/** Turns a fit into an estimate: its inference, its diagnostics, and the warnings that apply to every estimator. */
final class Reporter {
    private Reporter() {}

    static Estimate report(
            Plan plan,
            SampleTask task,
            Fit fit,
            RowCounts rows,
            OptionalLong clusters,
            List<Warning> dataWarnings,
            Optional<Table> details,
            Optional<Annotator> annotator) {
        double value = fit.estimate();
        Inference inference = plan.model().ownVariance().isPresent()
                ? fit.inference().orElseThrow()
                : task.settings().get(Plan.VARIANCE).infer(fit, task);
        if (!Double.isFinite(value) || !Double.isFinite(inference.standardError())) {
            throw new NoSolutionException(
                    plan.model().id() + " gives no finite estimate and standard error on these data."
                            + " Try fewer covariates or another estimator.");
        }
        List<Warning> warnings = new ArrayList<>(fit.warnings());
        Map<String, Double> statistics = new LinkedHashMap<>(fit.statistics());
        statistics.putAll(inference.statistics(plan.call().level));
        warnings.addAll(inference.warnings());
        for (Misfit misfit : fit.solution().misfits()) {
            statistics.putAll(misfit.statistics());
            misfit.warning().ifPresent(warnings::add);
        }
        outOfRange(value, task.outcome()).ifPresent(warnings::add);
        dependsOnZero(fit, task.outcome()).ifPresent(warnings::add);
        Optional<Balance> balance =
                fit.weighting().map(weighting -> BalanceCheck.measure(task, fit.solution(), weighting));
        balance.map(BalanceCheck::warnings).ifPresent(warnings::addAll);
        balance.flatMap(measured -> BalanceCheck.overfitted(measured, fit)).ifPresent(warnings::add);
        warnings.addAll(dataWarnings);
        aliased(fit).ifPresent(warnings::add);

        Map<String, Estimate.TermList> terms = new LinkedHashMap<>();
        fit.terms()
                .forEach((part, used) -> terms.put(
                        part,
                        new Estimate.TermList(used.description(), used.design().names(), used.aliased())));
        Map<String, Summary> fitted = new LinkedHashMap<>();
        Batch batch = task.sample().batch();
        Map<String, Supplier<List<Summary>>> spreads = new LinkedHashMap<>();
        fit.fitted()
                .forEach((name, formula) -> spreads.put(
                        name,
                        batch.summarise(
                                task.sample().weight(), List.of(fit.solution().bind(formula)))));
        spreads.forEach((name, spread) -> fitted.put(name, spread.get().get(0)));
        String treated = task.treatment().treated().level();
        return new Result(
                value,
                inference,
                plan.call().level,
                List.copyOf(warnings),
                rows,
                clusters,
                treated,
                task.treatment().control().level(),
                task.findInstrument().map(arms -> arms.treated().level()),
                Collections.unmodifiableMap(terms),
                List.copyOf(fit.selections()),
                balance,
                Collections.unmodifiableMap(fitted),
                Collections.unmodifiableMap(statistics),
                Targets.named(fit, inference, plan.call().level),
                Targets.profiles(fit, task),
                Targets.levelEffects(task.treatment(), fit, inference, plan.call().level),
                SensitivityAnalysis.ifAsked(task, fit, inference, plan.call().level),
                details,
                annotator,
                plan.provenance(task.treatment()));
    }

    private static Optional<Warning> dependsOnZero(Fit fit, Covariate outcome) {
        double distance = Math.abs(outcome.summary().mean()) / outcome.summary().deviation();
        return fit.dependenceOnZero()
                .filter(remedy -> distance > 2)
                .map(remedy -> new Warning(
                        "depends-on-zero",
                        "This estimate changes when a constant is added to the outcome, and the mean of "
                                + Phrases.quote(outcome.name()) + " is " + Phrases.number(distance)
                                + " standard deviations from zero, which adds noise and may add bias. " + remedy));
    }

    private static Optional<Warning> outOfRange(double effect, Covariate outcome) {
        double range = outcome.summary().max() - outcome.summary().min();
        if (Math.abs(effect) <= range * (1 + 1e-9)) {
            return Optional.empty();
        }
        return Optional.of(new Warning(
                "out-of-range",
                "The estimate, " + Phrases.number(effect) + ", exceeds the whole range of "
                        + Phrases.quote(outcome.name()) + ", which is " + Phrases.number(range)
                        + ". No average effect is that large, so do not use it. Try fewer terms or another estimand."));
    }

    private static Optional<Warning> aliased(Fit fit) {
        List<String> names = fit.terms().values().stream()
                .flatMap(terms -> terms.aliased().stream())
                .distinct()
                .toList();
        if (names.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(new Warning(
                "aliased-terms",
                "Dropped as constant or determined by earlier terms: " + Phrases.list(names)
                        + ". The estimate is the same without them."));
    }

    private record Result(
            double value,
            Inference inference,
            double level,
            List<Warning> warnings,
            RowCounts rows,
            OptionalLong clusters,
            String treatedLevel,
            String controlLevel,
            Optional<String> instrumentLevel,
            Map<String, TermList> terms,
            List<Selection> selections,
            Optional<Balance> balance,
            Map<String, Summary> fitted,
            Map<String, Double> statistics,
            List<TargetEstimate> targets,
            List<Profile> profiles,
            Optional<LevelEffects> levelEffects,
            Optional<Sensitivity> sensitivity,
            Optional<Table> rowDetails,
            Optional<Annotator> annotator,
            Provenance provenance)
            implements Estimate, Annotator.Holder {
        @Override
        public double standardError() {
            return inference.standardError();
        }

        @Override
        public Interval interval() {
            return interval(level);
        }

        @Override
        public Interval interval(double coverage) {
            Analysis.requireLevel(coverage);
            return inference.interval(coverage);
        }

        @Override
        public List<Interval> confidenceSet() {
            return inference.confidenceSet(level);
        }

        @Override
        public List<Double> draws() {
            return inference.draws();
        }

        @Override
        public double pValue() {
            return inference.pValue();
        }
    }
}
