package org.counterweight.engine.run;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Quantity;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Variable;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Diagnostic;
import org.counterweight.core.spi.Stage;
import org.counterweight.engine.diagnose.Cutoffs;
import org.counterweight.engine.diagnose.Overlap;
import org.counterweight.engine.diagnose.UnevenLoss;
import org.counterweight.engine.infer.GroupEquality;
import org.counterweight.engine.infer.Judgement;
import org.counterweight.engine.install.Services;
import org.counterweight.engine.narrow.Counterparts;
import org.counterweight.engine.narrow.MissingValues;
import org.counterweight.engine.narrow.SmallLevels;
import org.counterweight.engine.narrow.Sweeping;
import org.counterweight.engine.parts.Annotator;
import org.counterweight.engine.parts.Part;
import org.counterweight.engine.plan.Adviser;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.EngineOptions;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.predict.RowEffects;
import org.counterweight.engine.sample.ArmCoding;
import org.counterweight.engine.sample.Census;
import org.counterweight.engine.sample.CovariateCoding;
import org.counterweight.engine.sample.OtherTables;
import org.counterweight.engine.sample.RowFilter;
import org.counterweight.engine.sample.SampleTask;
import org.counterweight.engine.sample.Storage;
import org.counterweight.engine.sample.StoredRows;
import org.counterweight.engine.sample.SurveyDesign;
import org.counterweight.engine.sample.Workers;
import org.counterweight.engine.term.Prepared;

/** Fits some of a run's rows by one plan. Where that has no solution, it leaves out rows without counterparts, or turns to the plan of another default. */
final class Fitter {

    private final Shared run;
    private final Plan plan;
    private final Adviser adviser;
    private final List<ArmCoding> splits;

    /**
     * What all the fits of a run share.
     *
     * @param codings the arms of each input, of which the first are balanced
     * @param warnings those of the table itself
     */
    record Shared(
            Services services,
            Prepared prepared,
            OtherTables tables,
            Map<Input, ArmCoding> codings,
            Workers workers,
            List<Warning> warnings,
            Supplier<Map<Double, Long>> wholeDesign,
            Function<Plan, Adviser> advisers) {}

    Fitter(Shared run, Plan plan) {
        this.run = run;
        this.plan = plan;
        adviser = run.advisers.apply(plan);
        splits = List.copyOf(run.codings.values());
    }

    StoredRows store(RowFilter.Kept kept) {
        return new StoredRows(kept, plan, splits.stream().findFirst(), run.workers);
    }

    /** Returns the covariance of the formulas' unweighted sums over some rows, under their clusters and strata. */
    double[][] covariance(RowFilter.Kept kept, StoredRows rows, List<Expr> formulas) {
        return design(kept, rows)
                .dependence()
                .apply(Sample.of(rows.rowsForOnePass(), run.services.kernel()))
                .covariance(formulas);
    }

    private SurveyDesign design(RowFilter.Kept kept, StoredRows rows) {
        return SurveyDesign.of(
                plan,
                rows.parts(),
                kept.pipeline().parts(),
                splits,
                kept.counts().used() == run.prepared.sourceRows() ? Optional.empty() : Optional.of(run.wholeDesign));
    }

    /** Why some rows are fitted: for a result, or in a ranking for their estimate or for their formula of the effect alone. */
    enum Purpose {
        RESULT,
        ESTIMATE,
        FORMULA
    }

    /** The members are 1 in the rows that the estimate did not leave out. */
    record Fitted(Fit fit, Optional<Estimate> reported, Optional<Expr> effect, Expr members) {
        Estimate estimate() {
            return reported.orElseThrow();
        }

        /** Adds the estimate to those that are compared, given 1 in the rows from which it was made. */
        void addTo(GroupEquality others, Expr rows) {
            others.add(
                    estimate(), ((Result) estimate()).quantities().inference().replicates(), fit, rows.times(members));
        }
    }

    /** Estimates on some rows. If weights cannot stand for those that lack a value, they are dropped. */
    Fitted estimate(RowFilter.Kept kept, Census levels, StoredRows rows, Purpose purpose) {
        try {
            return balanceOrSweep(kept, levels, rows, start(kept, levels, purpose, Expr.one()));
        } catch (NoSolutionException none) {
            List<String> gappy = plan.columns().weightedFor().stream()
                    .filter(levels::hasGaps)
                    .toList();
            Fitter dropping = plan.with(Flag.MISSING, "drop")
                    .filter(any -> !gappy.isEmpty())
                    .map(other -> new Fitter(run, other))
                    .orElseThrow(() -> none);
            RowFilter.Kept complete = MissingValues.dropped(kept, dropping.plan, none);
            Census left = Census.of(complete, dropping.plan);
            try (StoredRows fewer = dropping.store(complete)) {
                return dropping.balanceOrSweep(
                        complete, left, fewer, dropping.start(complete, left, purpose, MissingValues.complete(gappy)));
            }
        }
    }

    private Narrowing start(RowFilter.Kept kept, Census levels, Purpose purpose, Expr members) {
        List<Warning> losses = kept.counts().missing().isEmpty()
                ? List.of()
                : splits.stream()
                        .flatMap(arms -> UnevenLoss.check(kept.candidates(), levels, arms.name()).stream())
                        .limit(1)
                        .toList();
        return new Narrowing(purpose, losses, members, UnaryOperator.identity(), 0);
    }

    private Fitted balanceOrSweep(RowFilter.Kept kept, Census levels, StoredRows rows, Narrowing narrowing) {
        return swept(kept, levels, narrowing, false).orElseGet(() -> {
            try {
                return balanced(kept, levels, rows, narrowing);
            } catch (NoSolutionException none) {
                return swept(kept, levels, narrowing, true).orElseThrow(() -> none);
            }
        });
    }

    /** Rows without counterparts are looked for only once a fit has failed, so a table without any costs nothing more. */
    private Fitted balanced(RowFilter.Kept kept, Census levels, StoredRows rows, Narrowing narrowing) {
        try {
            return fit(kept, levels, rows, narrowing);
        } catch (NoSolutionException none) {
            // A ranking's groups are ours, so their stray rows are ours to leave out.
            if (splits.isEmpty() || (narrowing.purpose == Purpose.RESULT && !plan.isAutomatic())) {
                throw none;
            }
            Counterparts.Trimmed rest = Counterparts.trim(kept, levels, plan, splits.get(0), focal())
                    .orElseThrow(() -> none);
            return fit(rest.kept(), narrowing.by(new Stage.Subset(rest.members(), UnaryOperator.identity()), 0));
        }
    }

    /** Returns the fit within the levels of a category that is too fine to balance, if the product chose to balance and there is one. */
    private Optional<Fitted> swept(RowFilter.Kept kept, Census levels, Narrowing narrowing, boolean failed) {
        if (narrowing.purpose != Purpose.RESULT
                || splits.isEmpty()
                || plan.call().has(Flag.ESTIMATOR)
                || plan.model().sweeps()) {
            return Optional.empty();
        }
        // An estimator that sweeps takes the effect as constant, so it may have no name for the population that was
        // asked for.
        return SmallLevels.find(kept, levels, plan, splits.get(0), focal(), failed)
                .map(small -> new Sweeping(small.column(), small.note()))
                .or(() -> Sweeping.ofTooManyLevels(levels, plan))
                .flatMap(small -> plan.with(Flag.WITHIN, small.column())
                        .or(() -> plan.with(Flag.ESTIMAND, null)
                                .flatMap(plain -> plain.with(Flag.WITHIN, small.column())))
                        .filter(other ->
                                other.columns().values().equals(plan.columns().values()))
                        .map(other -> new Fitter(run, other)
                                .fit(
                                        kept,
                                        narrowing.by(
                                                new Stage.Subset(
                                                        Expr.one(), fit -> fit.withNote("Within levels", small.note())),
                                                0))));
    }

    /** Returns the stored value of the arm that the others must match, if there is one. */
    private OptionalDouble focal() {
        Quantity quantity = plan.settings().quantity();
        return splits.get(0).equals(run.codings.get(Input.TREATMENT))
                        && (quantity == Estimand.ATT || quantity == Estimand.ATC)
                ? OptionalDouble.of(splits.get(0).value(quantity == Estimand.ATT ? 1 : 0))
                : OptionalDouble.empty();
    }

    /** What has been left out so far, what to report of it, and how many stages have chosen their rows. */
    private record Narrowing(
            Purpose purpose, List<Warning> losses, Expr members, UnaryOperator<Fit> notes, int stages) {
        Narrowing by(Stage.Subset subset, int done) {
            return new Narrowing(
                    purpose,
                    losses,
                    members.times(subset.rows()),
                    fit -> subset.notes().apply(notes.apply(fit)),
                    done);
        }
    }

    private Fitted fit(RowFilter.Kept fewer, Narrowing narrowing) {
        try (StoredRows rows = store(fewer)) {
            return fit(fewer, Census.of(fewer, plan), rows, narrowing);
        }
    }

    private Fitted fit(RowFilter.Kept kept, Census levels, StoredRows rows, Narrowing narrowing) {
        Map<Input, Arms> arms = new LinkedHashMap<>();
        run.codings.forEach((input, coding) -> arms.put(input, coding.arms(levels)));
        List<Warning> warnings = new ArrayList<>(kept.warnings());
        warnings.addAll(narrowing.losses);
        warnings.addAll(run.warnings);
        SurveyDesign design = design(kept, rows);
        warnings.addAll(design.warnings());
        CovariateCoding coding = new CovariateCoding(
                levels,
                run.prepared.checks(),
                run.prepared.operands(),
                design.dependence().apply(sample(rows)));
        SampleTask task = new SampleTask(
                run.services, run.tables, run.workers, rows.parts().isLocal(), plan, coding, arms);
        List<Stage> stages = plan.stages().stream()
                .filter(stage -> narrowing.purpose == Purpose.RESULT
                        || stage.handlesMissing(plan.call().missingPolicy()))
                .toList();
        for (int stage = narrowing.stages; stage < stages.size(); stage++) {
            Stage own = stages.get(stage);
            Optional<Stage.Subset> subset = explained(task, () -> own.select(task));
            if (subset.isPresent()) {
                return fit(
                        kept.narrowed(Storage.keeping(plan, subset.get().rows())),
                        narrowing.by(subset.get(), stage + 1));
            }
        }
        Staging.Staged staged =
                explained(task, () -> Staging.fit(plan, stages, task).with(narrowing.notes));
        Cutoffs.refuse(staged.fit(), task);
        Fit fit = staged.fit();
        if (narrowing.purpose == Purpose.FORMULA) {
            return new Fitted(
                    fit,
                    Optional.empty(),
                    fit.rowEffect().map(own -> own.solve(fit).bind(own.effect())),
                    narrowing.members);
        }
        boolean whole = narrowing.purpose == Purpose.RESULT;
        Judgement judgement = new Judgement(plan, fit, task);
        Optional<RowEffects> effects = whole ? effects(fit, judgement) : Optional.empty();
        Optional<Ranking> ranking = plan.settings()
                .find(EngineOptions.RANK)
                .filter(any -> whole)
                .map(count -> new Ranking(
                        task,
                        count,
                        plan.call().level(),
                        (condition, purpose) -> some(kept, condition, purpose),
                        formulas -> covariance(kept, rows, formulas)));
        Optional<RowDetails> details =
                whole && plan.call().has(Flag.ROW_DETAILS) && !plan.call().has(Flag.IMPUTATION)
                        ? Optional.of(RowDetails.of(
                                plan,
                                levels,
                                fit,
                                staged.factor(),
                                task,
                                rows.pipeline().steps(),
                                effects))
                        : Optional.empty();
        Part shape = rows.parts().shape();
        boolean local = rows.parts().isLocal();
        int sourceRows = (int) run.prepared.sourceRows();
        Reporter.Rows described = new Reporter.Rows(
                kept.counts(),
                design,
                warnings,
                shape,
                details.filter(unused -> local)
                        .map(formulas ->
                                formulas.onDemand(shape, sourceRows, plan.call().threadCount())),
                details.filter(unused -> !local).map(Annotator.class::cast));
        Reporter reporter = new Reporter(plan, adviser, run.services.catalog().all(Diagnostic.class));
        return new Fitted(
                fit,
                Optional.of(reporter.report(judgement, staged, described, effects, ranking)),
                Optional.empty(),
                narrowing.members);
    }

    private <T> T explained(SampleTask task, Supplier<T> work) {
        try {
            return work.get();
        } catch (NoSolutionException none) {
            throw run.services.catalog().all(Diagnostic.class).stream()
                    .flatMap(check -> check.explain(task).stream())
                    .map(NoSolutionException::new)
                    .findFirst()
                    .or(() -> Cutoffs.find(task))
                    .orElseGet(() -> Overlap.explain(none, task));
        }
    }

    /** Row details do without effects that have no solution or cost too much, unless the fit is to be saved. */
    private Optional<RowEffects> effects(Fit fit, Judgement judgement) {
        AnalysisRequest call = plan.call();
        if (call.has(Flag.PREDICTOR)) {
            return fit.rowEffect().map(own -> new RowEffects(fit, own, judgement.uncertainty()));
        }
        try {
            return !call.has(Flag.ROW_DETAILS)
                            || call.has(Flag.DESIGN)
                            || call.has(Flag.IMPUTATION)
                            || (call.has(Flag.QUICK) && !RowEffects.isQuick(fit))
                    ? Optional.empty()
                    : fit.rowEffect()
                            .filter(RowEffects::isCheap)
                            .map(own -> new RowEffects(fit, own, judgement.uncertainty()));
        } catch (NoSolutionException none) {
            return Optional.empty();
        }
    }

    /** Fits the estimator, with no stage but that for missing values, on the rows that meet a condition, as if they were the whole table. */
    private Fitted some(RowFilter.Kept kept, Expr condition, Purpose purpose) {
        RowFilter.Kept fewer = kept.narrowed(Storage.keeping(plan, condition));
        if (fewer.counts().used() == 0) {
            throw new NoSolutionException("It has no rows.");
        }
        try (StoredRows rows = store(fewer)) {
            Fitted fitted = estimate(fewer, Census.of(fewer, plan), rows, purpose);
            // A formula of the influence needs the Jacobian, and so the rows.
            fitted.fit.solution().misfits();
            return fitted;
        }
    }

    private Sample sample(StoredRows rows) {
        Sample sample = Sample.of(rows.rows(), run.services.kernel());
        if (plan.call().has(Flag.WEIGHTS)) {
            Expr weight = Variable.named(plan.call().find(Flag.WEIGHTS).orElseThrow());
            sample = sample.withWeight(weight.standardised(
                    0, sample.summarise(List.of(weight)).get(0).mean()));
        }
        return sample;
    }
}
