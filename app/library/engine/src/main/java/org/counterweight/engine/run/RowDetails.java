package org.counterweight.engine.run;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.core.Table;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.RowEffect;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.CrossFitting;
import org.counterweight.engine.narrow.MissingValues;
import org.counterweight.engine.parts.Annotator;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.Census;
import org.counterweight.engine.sample.Histories;
import org.counterweight.engine.sample.Workers;
import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Part;
import org.counterweight.tables.parts.Scatter;

/**
 * Each row's weights, influence and fitted values, lined up with the table that was given.
 *
 * @param steps turn rows of that table into stored rows
 * @param arms the levels that the formula {@code arm} numbers
 */
record RowDetails(Change steps, Map<String, Expr> formulas, List<String> arms) implements Annotator {
    private static final String ARM = "arm";

    static RowDetails of(
            Plan plan,
            Census census,
            Fit fit,
            Expr stages,
            Task task,
            Change steps,
            Optional<RowEffect.Solved> effects) {
        Map<String, Expr> formulas = new LinkedHashMap<>();
        Expr sampling = plan.call().find(Flag.WEIGHTS).<Expr>map(Expr::column).orElse(Expr.one());
        List<Arm> arms =
                fit.weighting().map(weighting -> weighting.arms().all()).orElse(List.of());
        fit.weighting().ifPresent(weighting -> {
            Expr weight = fit.solution().bind(weighting.weight());

            formulas.put(
                    ARM,
                    Expr.combination(
                            IntStream.range(0, arms.size()).asDoubleStream().toArray(),
                            arms.stream().map(Arm::indicator).toList()));
            formulas.put("weight", weight);
            formulas.put("final_weight", weight.times(stages).times(sampling));
        });
        if (!stages.equals(Expr.one())) {
            formulas.putIfAbsent("final_weight", stages.times(sampling));
        }
        if (plan.model().ownVariance().isEmpty() && !plan.call().has(Flag.DESIGN)) {
            formulas.put(
                    "influence",
                    fit.solution()
                            .influence(List.of(fit.target()))
                            .get(0)
                            .times(task.sample().weight()));
        }
        fit.fitted().forEach((name, value) -> formulas.put(name, fit.solution().bind(value)));
        effects.ifPresent(own -> {
            // A row that lacks a covariate has no effect of its own, unless being missing is a value.
            Expr unknown = Expr.constant(Double.NaN)
                    .when(MissingValues.complete(plan.columns().weightedFor().stream()
                                    .filter(name -> census.hasGaps(name)
                                            && plan.call()
                                                    .columns(Input.COVARIATES)
                                                    .contains(name))
                                    .toList())
                            .complement());
            formulas.putIfAbsent(RowEffect.Solved.EFFECT, own.effect().plus(unknown));
            formulas.put(RowEffect.Solved.ERROR, own.error().plus(unknown));
        });
        plan.call().find(Flag.FOLDS).ifPresent(count -> {
            formulas.putAll(Map.of(
                    "fold",
                    CrossFitting.folds(task, Integer.parseInt(count)),
                    "outcome",
                    task.outcome().value(),
                    "treated",
                    task.treatment().indicator(),
                    "sampling_weight",
                    sampling.times(stages)));
            task.covariates().forEach(covariate -> formulas.put("x:" + covariate.name(), covariate.value()));
        });
        return new RowDetails(steps, formulas, arms.stream().map(Arm::level).toList());
    }

    /** Returns the details of units for each of their rows. A unit's influence stands in its first row alone, so that the column still sums to the estimate's. */
    RowDetails onRowsOf(Histories units) {
        Map<String, Expr> spread = new LinkedHashMap<>();
        formulas.forEach((name, formula) ->
                spread.put(name, name.equals("influence") ? units.onFirstRows(formula) : units.onRows(formula)));
        return new RowDetails(steps, spread, arms);
    }

    @Override
    public Table details(Table rows) {
        return lineUp(steps.apply(Part.of(rows)), rows.rows(), 1);
    }

    /** Returns what makes the details of stored rows when they are wanted. A thousand groups could not each hold a whole table. */
    Supplier<Table> onDemand(Part stored, int sourceRows, int threads) {
        AtomicReference<WeakReference<Table>> last = new AtomicReference<>(new WeakReference<>(null));
        return () -> {
            Table table = Objects.requireNonNull(last.get()).get();
            if (table == null) {
                table = lineUp(stored, sourceRows, threads);
                last.set(new WeakReference<>(table));
            }
            return table;
        };
    }

    /** Returns the details of stored rows, each at its number among so many rows. */
    private Table lineUp(Part stored, int sourceRows, int threads) {
        double[] used = new double[sourceRows];
        for (int row : stored.rows()) {
            used[(int) stored.number(row)] = 1;
        }
        double[][] columns = new double[formulas.size()][sourceRows];
        if (stored.rows().length < sourceRows) {
            Arrays.stream(columns).forEach(column -> Arrays.fill(column, Double.NaN));
        }
        if (stored.rows().length > 0) {
            try (Workers workers = new Workers(threads, (what, done, total) -> {})) {
                stored.inMemory(workers.pool()).forgetful().run(new Scatter(List.copyOf(formulas.values()), columns));
            }
        }
        Table table = Table.empty().with("used", Column.adopt(used));
        int position = 0;
        for (String name : formulas.keySet()) {
            double[] values = columns[position++];
            table = table.with(name, name.equals(ARM) ? Column.adopt(arms, values) : Column.adopt(values));
        }
        return table;
    }
}
