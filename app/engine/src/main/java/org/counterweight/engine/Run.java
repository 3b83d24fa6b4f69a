package org.counterweight.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Role;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Variable;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.RowCounts;
import org.counterweight.core.rows.MemoryRows;
import org.counterweight.core.rows.Sample;

/** One analysis of one table: the threads, and the decisions that all its groups share. */
final class Run implements AutoCloseable {
    private final Services services;
    private final Plan plan;
    private final Prepared prepared;
    private final Table table;
    private final RowFilter.Kept all;
    private final ArmCoding treatment;
    private final Optional<ArmCoding> instrument;

    private final Workers workers;

    Run(Services services, Plan plan, Prepared prepared) {
        this.prepared = prepared;
        this.services = services;
        this.plan = plan;
        table = prepared.table();
        Analysis.State call = plan.call();
        ColumnChecks.check(table, plan);
        all = RowFilter.keep(table, plan, Levels.allRows(table));
        treatment = ArmCoding.treatment(table, plan, all.rows());
        instrument = call.columns(Role.INSTRUMENT).stream()
                .findFirst()
                .map(name -> ArmCoding.instrument(table, name, all.rows()));

        workers = new Workers(call.threadCount(), call.progress);
    }

    Estimate overall() {
        RowCounts counts = all.counts();
        long read = prepared.sourceRows();
        RowCounts whole =
                new RowCounts(read, counts.used(), read - counts.read(), counts.zeroWeight(), counts.missing());
        return estimate(new RowFilter.Kept(all.rows(), whole, all.warnings()), fitted -> {});
    }

    Map<String, int[]> groups(String column) {
        return Levels.split(table.column(column), Levels.allRows(table));
    }

    /** The listener hears of the group's task and fit once its estimate has succeeded. */
    Estimate within(int[] rows, Consumer<Fitted> listener) {
        return estimate(RowFilter.keep(table, plan, rows), listener);
    }

    private Estimate estimate(RowFilter.Kept kept, Consumer<Fitted> listener) {
        Analysis.State call = plan.call();
        Arms treatmentArms = treatment.arms(kept.rows());
        Optional<Arms> instrumentArms = instrument.map(coding -> coding.arms(kept.rows()));
        List<ArmCoding> splits =
                Stream.concat(instrument.stream(), Stream.of(treatment)).toList();
        List<Warning> warnings = new ArrayList<>(kept.warnings());
        warnings.addAll(table.warnings());

        Map<Variable, Column> stored = new HashMap<>();
        Stream.concat(plan.valueColumns().stream(), plan.labelColumns().stream())
                .forEach(name -> stored.put(Variable.named(name), table.column(name)));
        Optional<Clusters> clusters =
                Optional.ofNullable(call.cluster).map(name -> new Clusters(table, name, kept.rows()));
        clusters.flatMap(found -> found.check(splits)).ifPresent(warnings::add);
        ArmCoding balanced = splits.get(0);
        int[] order = clusters.map(Clusters::order)
                .orElseGet(() -> MemoryRows.blockByArm(kept.rows(), balanced.size(), balanced::armOf));
        Sample sample = Sample.of(MemoryRows.of(stored, order, workers.pool()), services.kernel());
        if (call.weights != null) {
            Expr weight = Variable.named(call.weights);
            sample = sample.withWeight(weight.standardised(
                    0, sample.summarise(List.of(weight)).get(0).mean()));
        }
        if (call.cluster != null) {
            sample = sample.withClusters(Variable.named(call.cluster));
        }

        CovariateCoding coding = new CovariateCoding(table, kept.rows(), sample);
        SampleTask task = new SampleTask(services, workers, sample, plan, coding, treatmentArms, instrumentArms);
        OptionalLong clusterCount =
                clusters.map(found -> OptionalLong.of(found.count())).orElse(OptionalLong.empty());
        Fit fit;
        try {
            fit = plan.model().fit(task);
        } catch (NoSolutionException none) {
            throw Overlap.explain(none, task);
        }
        Optional<Table> details =
                call.rowDetails ? Optional.of(RowDetails.of(plan, task, fit, prepared)) : Optional.empty();
        Estimate estimate = Reporter.report(plan, task, fit, kept.counts(), clusterCount, warnings, details);
        listener.accept(new Fitted(task, fit, estimate));
        return estimate;
    }

    record Fitted(Task task, Fit fit, Estimate estimate) {}

    @Override
    public void close() {
        workers.close();
    }
}
