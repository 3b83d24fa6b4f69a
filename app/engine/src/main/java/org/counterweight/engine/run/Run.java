package org.counterweight.engine.run;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Quantity;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Variable;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.RowCounts;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Diagnostic;
import org.counterweight.core.spi.Stage;
import org.counterweight.engine.column.Levels;
import org.counterweight.engine.column.Pipeline;
import org.counterweight.engine.diagnose.LevelChecks;
import org.counterweight.engine.diagnose.Overlap;
import org.counterweight.engine.diagnose.UnevenLoss;
import org.counterweight.engine.install.Services;
import org.counterweight.engine.parts.Annotator;
import org.counterweight.engine.parts.Once;
import org.counterweight.engine.parts.Part;
import org.counterweight.engine.plan.Adviser;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.EngineOptions;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.predict.RowEffects;
import org.counterweight.engine.sample.ArmCoding;
import org.counterweight.engine.sample.Census;
import org.counterweight.engine.sample.Counterparts;
import org.counterweight.engine.sample.CovariateCoding;
import org.counterweight.engine.sample.OtherTables;
import org.counterweight.engine.sample.RowFilter;
import org.counterweight.engine.sample.SampleTask;
import org.counterweight.engine.sample.Storage;
import org.counterweight.engine.sample.StoredRows;
import org.counterweight.engine.sample.SurveyDesign;
import org.counterweight.engine.sample.Workers;
import org.counterweight.engine.term.Prepared;

/** One analysis of one table: the threads, and the decisions that all its groups share. */
final class Run implements AutoCloseable {
    static final int MAX_GROUPS = 1000;

    /** Threads only wait for rows that are elsewhere, and more of them put more replicates in each job. */
    private static final int REMOTE_THREADS = 50;

    private final Services services;
    private final Plan plan;
    private final Prepared prepared;
    private final List<Warning> tableWarnings;
    private final OtherTables tables;
    private final Pipeline keyed;
    private final RowFilter.Kept all;
    private final Census census;
    private final Adviser adviser;
    private final Map<Input, ArmCoding> codings = new LinkedHashMap<>();
    private final List<ArmCoding> splits;
    private final List<Levels.Level> groups;
    private final Workers workers;
    private final StoredRows stored;
    private final Supplier<Map<Double, Long>> wholeDesign;

    /** The plan by which the table was read is settled once the shapes of the inputs are known. */
    Run(Estimation estimation, Plan provisional, Prepared prepared, List<Warning> tableWarnings) {
        this.prepared = prepared;
        services = estimation.services();

        tables =
                new OtherTables(services, provisional.call().conduct().reading().orElse(estimation.source()), prepared);
        prepared.checks().check(provisional);
        keyed = prepared.pipeline()
                .then(Storage.addKeys(provisional, prepared.pipeline().parts().shape()));
        all = RowFilter.keep(keyed, provisional);
        census = Census.of(all, provisional);
        try {
            plan = provisional.with(census.shapes(provisional));
        } catch (InputException refusal) {
            throw new Adviser(
                            services.catalog(),
                            estimation.wording(),
                            provisional.call().withShapes(census.shapes(provisional)),
                            provisional.by().orElse(null),
                            Optional.empty(),
                            this::requireArms)
                    .vetted(refusal);
        }
        AnalysisRequest call = plan.call();
        adviser = new Adviser(
                services.catalog(),
                estimation.wording(),
                call,
                plan.by().orElse(null),
                Optional.of(plan),
                this::requireArms);
        plan.inputs(Input.Coding.ARMS).stream()
                .sorted(Comparator.comparing(Input.TREATMENT::equals))
                .forEach(input -> codings.put(input, ArmCoding.of(census, plan, input)));
        splits = List.copyOf(codings.values());
        wholeDesign = new Once<>(
                () -> SurveyDesign.unitsInEachStratum(call, prepared.design().get()));
        groups = plan.by()
                .map(column -> Levels.of(
                                keyed.parts().map(part -> part.with(column, Levels.spelled(part.column(column)))),
                                column,
                                MAX_GROUPS)
                        .stream()
                        .sorted(Comparator.comparing(
                                Levels.Level::label,
                                Levels.listing(keyed.parts().shape().column(column))))
                        .toList())
                .orElse(List.of());
        this.tableWarnings = Stream.of(
                        tableWarnings,
                        LevelChecks.of(census, prepared.checks(), plan),
                        LevelChecks.ofLabels(all.pipeline().parts(), plan))
                .flatMap(List::stream)
                .distinct()
                .toList();
        workers = new Workers(
                keyed.parts().isLocal() || call.has(Flag.THREADS) ? call.threadCount() : REMOTE_THREADS,
                call.conduct().progress());
        stored = new StoredRows(all, plan, splits.stream().findFirst(), workers);
    }

    Adviser adviser() {
        return adviser;
    }

    private void requireArms(Plan other) {
        other.inputs(Input.Coding.ARMS).forEach(input -> ArmCoding.of(census, other, input));
    }

    Estimate overall() {
        RowCounts counts = all.counts();
        long read = prepared.sourceRows();
        RowCounts whole =
                new RowCounts(read, counts.used(), read - counts.read(), counts.zeroWeight(), counts.missing());
        return estimate(
                        new RowFilter.Kept(all.pipeline(), all.candidates(), whole, all.warnings()),
                        census,
                        stored,
                        Purpose.RESULT)
                .estimate();
    }

    /** Returns the groups, of which there may be one more than the limit. */
    List<Levels.Level> groups() {
        return groups;
    }

    /** Estimates within the group with this label, and adds it to the test of equality if that succeeds. */
    Estimate within(String label, GroupEquality equality) {
        double key = Levels.key(label);
        RowFilter.Kept kept = RowFilter.keep(keyed.then(part -> part.where(Storage.GROUP.name(), key)), plan);
        try (StoredRows rows = new StoredRows(kept, plan, splits.stream().findFirst(), workers)) {
            Fitted group = estimate(kept, Census.of(kept, plan), rows, Purpose.RESULT);
            equality.add(group.estimate(), group.fit, Storage.GROUP.is(key).times(group.members));
            return group.estimate();
        }
    }

    /** Returns the covariance of the formulas' unweighted sums over all groups' rows, under their clusters and strata. */
    double[][] covarianceOverAll(List<Expr> formulas) {
        return covariance(all, stored, formulas);
    }

    private double[][] covariance(RowFilter.Kept kept, StoredRows rows, List<Expr> formulas) {
        return design(kept, rows)
                .dependence()
                .apply(Sample.of(rows.rowsForOnePass(), services.kernel()))
                .covariance(formulas);
    }

    private SurveyDesign design(RowFilter.Kept kept, StoredRows rows) {
        return SurveyDesign.of(
                plan.call(),
                rows.parts(),
                kept.pipeline().parts(),
                splits,
                kept.counts().used() == prepared.sourceRows() ? Optional.empty() : Optional.of(wholeDesign));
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
    }

    /** Rows without counterparts are looked for only once a fit has failed, so a table without any costs nothing more. */
    private Fitted estimate(RowFilter.Kept kept, Census levels, StoredRows rows, Purpose purpose) {
        List<Warning> losses = kept.counts().missing().isEmpty()
                ? List.of()
                : splits.stream()
                        .flatMap(arms -> UnevenLoss.check(kept.candidates(), levels, arms.name()).stream())
                        .limit(1)
                        .toList();
        try {
            return fit(kept, levels, rows, new Narrowing(purpose, losses, Expr.one(), UnaryOperator.identity(), 0));
        } catch (NoSolutionException none) {
            // A ranking's groups are ours, so their stray rows are ours to leave out.
            if (splits.isEmpty() || (purpose == Purpose.RESULT && !plan.isAutomatic())) {
                throw none;
            }
            Quantity quantity = plan.settings().quantity();
            OptionalDouble focal = splits.get(0).equals(codings.get(Input.TREATMENT))
                            && (quantity == Estimand.ATT || quantity == Estimand.ATC)
                    ? OptionalDouble.of(splits.get(0).value(quantity == Estimand.ATT ? 1 : 0))
                    : OptionalDouble.empty();
            Counterparts.Trimmed rest =
                    Counterparts.trim(kept, levels, plan, splits.get(0), focal).orElseThrow(() -> none);
            return fit(rest.kept(), new Narrowing(purpose, losses, rest.members(), UnaryOperator.identity(), 0));
        }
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
        try (StoredRows rows = new StoredRows(fewer, plan, splits.stream().findFirst(), workers)) {
            return fit(fewer, Census.of(fewer, plan), rows, narrowing);
        }
    }

    private Fitted fit(RowFilter.Kept kept, Census levels, StoredRows rows, Narrowing narrowing) {
        Map<Input, Arms> arms = new LinkedHashMap<>();
        codings.forEach((input, coding) -> arms.put(input, coding.arms(levels)));
        List<Warning> warnings = new ArrayList<>(kept.warnings());
        warnings.addAll(narrowing.losses);
        warnings.addAll(tableWarnings);
        SurveyDesign design = design(kept, rows);
        warnings.addAll(design.warnings());
        CovariateCoding coding = new CovariateCoding(
                levels,
                prepared.checks(),
                prepared.operands(),
                design.dependence().apply(sample(rows)));
        SampleTask task = new SampleTask(services, tables, workers, rows.parts().isLocal(), plan, coding, arms);
        List<Stage> stages = narrowing.purpose == Purpose.RESULT ? plan.stages() : List.of();
        for (int stage = narrowing.stages; stage < stages.size(); stage++) {
            Optional<Stage.Subset> subset = stages.get(stage).select(task);
            if (subset.isPresent()) {
                return fit(
                        kept.narrowed(Storage.keeping(plan, subset.get().rows())),
                        narrowing.by(subset.get(), stage + 1));
            }
        }
        Staging.Staged staged;
        try {
            staged = Staging.fit(plan, stages, task).with(narrowing.notes);
        } catch (NoSolutionException none) {
            throw Overlap.explain(none, task);
        }
        Fit fit = staged.fit();
        if (narrowing.purpose == Purpose.FORMULA) {
            return new Fitted(
                    fit,
                    Optional.empty(),
                    fit.rowEffect().map(own -> own.solve(fit).bind(own.effect())),
                    narrowing.members);
        }
        boolean whole = narrowing.purpose == Purpose.RESULT;
        Optional<RowEffects> effects = whole ? effects(fit) : Optional.empty();
        Optional<Ranking> ranking = plan.settings()
                .find(EngineOptions.RANK)
                .filter(any -> whole)
                .map(count -> new Ranking(
                        task,
                        count,
                        plan.call().level(),
                        (condition, purpose) -> some(kept, condition, purpose),
                        formulas -> covariance(kept, rows, formulas)));
        Optional<RowDetails> details = whole
                        && plan.call().has(Flag.ROW_DETAILS)
                        && !plan.call().has(Flag.IMPUTATION)
                ? Optional.of(RowDetails.of(
                        plan, fit, staged.factor(), task, rows.pipeline().steps(), effects))
                : Optional.empty();
        Part shape = rows.parts().shape();
        boolean local = rows.parts().isLocal();
        int sourceRows = (int) prepared.sourceRows();
        Reporter.Rows described = new Reporter.Rows(
                kept.counts(),
                design,
                warnings,
                shape,
                details.filter(unused -> local)
                        .map(formulas ->
                                formulas.onDemand(shape, sourceRows, plan.call().threadCount())),
                details.filter(unused -> !local).map(Annotator.class::cast));
        Reporter reporter = new Reporter(plan, adviser, services.catalog().all(Diagnostic.class));
        return new Fitted(
                fit,
                Optional.of(reporter.report(task, staged, described, effects, ranking)),
                Optional.empty(),
                narrowing.members);
    }

    /** Row details do without effects that have no solution or cost too much, unless the fit is to be saved. */
    private Optional<RowEffects> effects(Fit fit) {
        AnalysisRequest call = plan.call();
        if (call.has(Flag.PREDICTOR)) {
            return fit.rowEffect().map(own -> new RowEffects(fit, own));
        }
        try {
            return !call.has(Flag.ROW_DETAILS)
                            || call.has(Flag.DESIGN)
                            || call.has(Flag.IMPUTATION)
                            || (call.has(Flag.QUICK) && !RowEffects.isQuick(fit))
                    ? Optional.empty()
                    : fit.rowEffect().filter(RowEffects::isCheap).map(own -> new RowEffects(fit, own));
        } catch (NoSolutionException none) {
            return Optional.empty();
        }
    }

    /** Fits the estimator alone on the rows that meet a condition, as if they were the whole table. */
    private Fitted some(RowFilter.Kept kept, Expr condition, Purpose purpose) {
        RowFilter.Kept fewer = kept.narrowed(Storage.keeping(plan, condition));
        if (fewer.counts().used() == 0) {
            throw new NoSolutionException("It has no rows.");
        }
        try (StoredRows rows = new StoredRows(fewer, plan, splits.stream().findFirst(), workers)) {
            Fitted fitted = estimate(fewer, Census.of(fewer, plan), rows, purpose);
            // A formula of the influence needs the Jacobian, and so the rows.
            fitted.fit.solution().misfits();
            return fitted;
        }
    }

    private Sample sample(StoredRows rows) {
        Sample sample = Sample.of(rows.rows(), services.kernel());
        if (plan.call().has(Flag.WEIGHTS)) {
            Expr weight = Variable.named(plan.call().find(Flag.WEIGHTS).orElseThrow());
            sample = sample.withWeight(weight.standardised(
                    0, sample.summarise(List.of(weight)).get(0).mean()));
        }
        return sample;
    }

    @Override
    public void close() {
        workers.close();
        stored.close();
    }
}
