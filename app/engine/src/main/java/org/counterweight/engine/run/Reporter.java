package org.counterweight.engine.run;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Misfit;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.IntervalMethod;
import org.counterweight.core.result.Predictor;
import org.counterweight.core.result.Profile;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.result.RowCounts;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Diagnostic;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.engine.balance.BalanceCheck;
import org.counterweight.engine.column.LargeCategories;
import org.counterweight.engine.diagnose.BuiltInCheck;
import org.counterweight.engine.infer.EValue;
import org.counterweight.engine.infer.Judgement;
import org.counterweight.engine.infer.SensitivityAnalysis;
import org.counterweight.engine.parts.Annotator;
import org.counterweight.engine.parts.Once;
import org.counterweight.engine.parts.Part;
import org.counterweight.engine.plan.Adviser;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.EngineOptions;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.predict.RowEffects;
import org.counterweight.engine.sample.SampleTask;
import org.counterweight.engine.sample.SurveyDesign;

/** Turns a fit into an estimate: its inference, its diagnostics, and the warnings that apply to every estimator. */
record Reporter(Plan plan, Adviser adviser, List<Diagnostic> installed) {
    /** Beyond so many rows, the variance joins the diagnostics' pass. */
    private static final long WORTH_SHARING = 200_000;

    private static final int FEW_TARGETS = 20;

    /** The engine's checks that look at the outcome or the estimate. */
    private static final Set<String> OF_THE_OUTCOME =
            Set.of("out-of-range", "depends-on-zero", "few-events", "influential-row", "terms-not-checked");

    /**
     * What became of the rows.
     *
     * @param warnings those that the data raised before any fit
     * @param shape names their places
     * @param details the row details of a table in this process, if they were asked for
     * @param annotator those of a table elsewhere
     */
    record Rows(
            RowCounts counts,
            SurveyDesign design,
            List<Warning> warnings,
            Part shape,
            Optional<Supplier<Table>> details,
            Optional<Annotator> annotator) {}

    private record Shown(
            SampleTask task,
            Fit fit,
            Provenance provenance,
            Supplier<Inference> inference,
            Optional<Expr> influence,
            Supplier<Optional<Balance>> measured,
            Batch batch,
            Part shape)
            implements Diagnostic.Review {
        @Override
        public double standardError() {
            return inference.get().standardError();
        }

        @Override
        public Optional<Balance> balance() {
            return measured.get();
        }

        @Override
        public List<Findings> findings() {
            return task.findings();
        }

        @Override
        public List<Arms> splits() {
            return task.splits();
        }

        @Override
        public String place(double row) {
            return shape.place((long) row);
        }
    }

    /**
     * Inference is on the rows as they were given, and diagnostics on those that the estimator saw. The balance and the diagnostics share one pass.
     */
    Estimate report(
            Judgement judgement,
            Staging.Staged staged,
            Rows rows,
            Optional<RowEffects> effects,
            Optional<Ranking> ranking) {
        Fit fit = staged.fit();
        SampleTask task = staged.task();
        Batch batch = task.sample().batch();

        Optional<BalanceCheck.Measured> asked = fit.weighting()
                .map(weighting -> BalanceCheck.measure(
                        batch,
                        task,
                        fit.solution(),
                        weighting,
                        plan.call().find(Flag.GAPS).map(Long::valueOf).orElse(0L)));
        Supplier<Optional<Balance>> balance =
                new Once<>(() -> asked.map(own -> own.balance().get()));
        Supplier<List<Profile>> profiles = BalanceCheck.profiles(batch, fit, task);
        // Diagnostics multiply the influence by their own sample's weight, which holds the stages' factor.
        Optional<Expr> influence = plan.model().ownVariance().isPresent()
                ? Optional.empty()
                : Optional.of(fit.solution().influence(List.of(fit.target())).get(0))
                        .map(own -> staged.factor().equals(Expr.one())
                                ? own
                                : own.dividedBy(staged.factor()).when(staged.factor()));
        Shown review = new Shown(
                task,
                fit,
                plan.provenance(task.arms(Input.TREATMENT), List.of()),
                judgement::inference,
                influence,
                balance,
                batch,
                rows.shape);
        List<Supplier<List<Warning>>> checks = BuiltInCheck.with(installed).stream()
                .filter(check -> !plan.call().has(Flag.DESIGN) || !OF_THE_OUTCOME.contains(check.id()))
                .map(check -> check.check(review))
                .toList();

        LargeCategories large = new LargeCategories(Stream.concat(
                        task.allCovariates().stream(),
                        task.settings().coding(Input.INSTRUMENT).equals(Optional.of(Input.Coding.TERMS))
                                ? task.allColumns(Input.INSTRUMENT).stream()
                                : Stream.empty())
                .toList());
        Map<String, Estimate.TermList> terms = new LinkedHashMap<>();
        fit.terms()
                .forEach((part, used) -> terms.put(
                        part,
                        new Estimate.TermList(
                                used.description(), large.names(used.design().names()), used.aliased())));
        Map<String, Summary> fitted = new LinkedHashMap<>();
        Map<String, Supplier<List<Summary>>> spreads = new LinkedHashMap<>();
        fit.fitted()
                .forEach((name, formula) -> spreads.put(
                        name,
                        batch.summarise(
                                task.sample().weight(), List.of(fit.solution().bind(formula)))));
        if (task.sample().size() > WORTH_SHARING
                && fit.targets().size() <= FEW_TARGETS
                && fit.solution().sample().equals(task.sample())) {
            judgement.share(batch);
        }
        Inference inference = judgement.inference();
        Provenance provenance = plan.provenance(task.arms(Input.TREATMENT), inference.assumes());
        List<Warning> warnings = new ArrayList<>(fit.warnings());
        task.findings().forEach(findings -> warnings.addAll(findings.warnings()));
        Map<String, Double> statistics = new LinkedHashMap<>(fit.statistics());
        statistics.putAll(rows.design.statistics());
        statistics.putAll(inference.statistics(plan.call().level()));
        warnings.addAll(inference.warnings());
        for (Misfit misfit : fit.solution().misfits()) {
            statistics.putAll(misfit.statistics());
            misfit.warning().ifPresent(warnings::add);
        }
        spreads.forEach((name, spread) -> fitted.put(name, spread.get().get(0)));
        checks.forEach(check -> warnings.addAll(check.get()));
        warnings.addAll(rows.warnings);
        double level = plan.call().level();
        Targets targets = plan.call().has(Flag.DESIGN)
                ? Targets.none(level)
                : Targets.of(task, fit, provenance, judgement, level, warning -> warnings.add(0, warning));
        warnings.removeIf(warning -> inference.answers().contains(warning.code()));
        Map<String, String> notes = new LinkedHashMap<>(fit.notes());
        EValue.ifAsked(task, fit, provenance, inference, judgement.uncertainty(), level)
                .ifPresent(found -> {
                    notes.put("E-value", found.sentence());
                    statistics.put("e-value", found.ofEstimate());
                    statistics.put("e-value-of-interval", found.ofInterval());
                });
        if (provenance.measure().isPresent()
                && task.settings().find(EngineOptions.SENSITIVITY).orElse(false)) {
            notes.putIfAbsent(
                    "E-value",
                    inference.method() == IntervalMethod.NONE
                            ? "none, as there is no interval"
                            : "none, as one arm's risk is zero");
        }
        ranking.ifPresent(ranks -> {
            warnings.addAll(ranks.warnings(warnings));
            notes.put("Ranking", ranks.verdict());
        });
        return new Result(
                ranking.map(ranks -> targets.and(ranks.sets(), ranks.covariance()))
                        .orElse(targets),
                provenance,
                // No other variance can do better for a weak instrument than Anderson and Rubin's set.
                warnings.stream()
                        .map(warning -> adviser.on(
                                warning,
                                provider -> !(provider instanceof VarianceStrategy
                                        && inference.method() == IntervalMethod.ANDERSON_RUBIN)))
                        .toList(),
                new Result.Source(
                        rows.counts,
                        rows.design.clusters(),
                        task.arms(Input.INSTRUMENT).map(arms -> arms.treated().level()),
                        rows.details,
                        rows.annotator,
                        effects.flatMap(own -> predictor(own, task, provenance, warnings))),
                Collections.unmodifiableMap(notes),
                Collections.unmodifiableMap(terms),
                task.findings().stream()
                        .findFirst()
                        .map(first -> new Estimate.Found(
                                task.foundTerms().names(), first.rows().size())),
                List.copyOf(fit.selections()),
                balance.get(),
                Collections.unmodifiableMap(fitted),
                Collections.unmodifiableMap(statistics),
                Stream.concat(ranking.stream().flatMap(ranks -> ranks.profiles().stream()), profiles.get().stream())
                        .toList(),
                List.copyOf(fit.importance()),
                Stream.concat(
                                fit.listings().stream(),
                                asked.flatMap(BalanceCheck.Measured::tableOne).map(Supplier::get).stream())
                        .toList(),
                provenance.measure().isPresent()
                        ? Optional.empty()
                        : SensitivityAnalysis.ifAsked(task, fit, inference, level));
    }

    /** Row details do without a fit that cannot be saved, unless that was asked for. */
    private Optional<Predictor> predictor(
            RowEffects effects, SampleTask task, Provenance provenance, List<Warning> warnings) {
        try {
            return Optional.of(effects.saved(
                    task,
                    plan.columns().values().stream()
                            .filter(plan.columns().coded()::contains)
                            .toList(),
                    provenance,
                    warnings));
        } catch (InputException opaque) {
            if (plan.call().has(Flag.PREDICTOR)) {
                throw opaque;
            }
            return Optional.empty();
        }
    }
}
