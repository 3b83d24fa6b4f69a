package org.counterweight.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Role;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Variable;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.RowCounts;
import org.counterweight.core.rows.Sample;
import org.counterweight.engine.parts.Annotator;

/** One analysis of one table: the threads, and the decisions that all its groups share. */
final class Run implements AutoCloseable {
    /** Threads only wait for rows that are elsewhere, and more of them put more replicates in each job. */
    private static final int REMOTE_THREADS = 50;

    private final Services services;
    private final Plan plan;
    private final Prepared prepared;
    private final List<Warning> tableWarnings;
    private final Stage keyed;
    private final RowFilter.Kept all;
    private final Census census;
    private final ArmCoding treatment;
    private final Optional<ArmCoding> instrument;
    private final List<ArmCoding> splits;
    private final Workers workers;
    private final StoredRows stored;

    Run(Services services, Plan plan, Prepared prepared, List<Warning> tableWarnings) {
        this.prepared = prepared;
        this.services = services;
        this.plan = plan;
        this.tableWarnings = tableWarnings;
        Analysis.State call = plan.call();
        prepared.checks().check(plan);
        keyed = prepared.stage()
                .then(Storage.addKeys(plan, prepared.stage().parts().shape()));
        all = RowFilter.keep(keyed, plan);
        census = Census.of(all, plan);
        treatment = ArmCoding.treatment(census, plan);
        instrument = call.columns(Role.INSTRUMENT).stream().findFirst().map(name -> ArmCoding.instrument(census, name));
        splits = Stream.concat(instrument.stream(), Stream.of(treatment)).toList();
        workers = new Workers(
                keyed.parts().isLocal() || call.threads > 0 ? call.threadCount() : REMOTE_THREADS, call.progress);
        stored = new StoredRows(all, plan, splits.get(0), workers);
    }

    Estimate overall() {
        RowCounts counts = all.counts();
        long read = prepared.sourceRows();
        RowCounts whole =
                new RowCounts(read, counts.used(), read - counts.read(), counts.zeroWeight(), counts.missing());
        return estimate(new RowFilter.Kept(all.stage(), whole, all.warnings()), census, stored).estimate;
    }

    List<Levels.Level> groups(String column, int limit) {
        return Levels.of(keyed.parts(), column, limit);
    }

    /** Estimates within the group with this label, and adds it to the test of equality if that succeeds. */
    Estimate within(String label, GroupEquality equality) {
        double key = Storage.key(label);
        RowFilter.Kept kept = RowFilter.keep(keyed.then(part -> part.where(Storage.GROUP.name(), key)), plan);
        try (StoredRows rows = new StoredRows(kept, plan, splits.get(0), workers)) {
            Fitted group = estimate(kept, Census.of(kept, plan), rows);
            equality.add(group.estimate, group.fit, Storage.GROUP.is(key));
            return group.estimate;
        }
    }

    /** Returns the covariance of the formulas' unweighted sums over all groups' rows, which must have clusters. */
    double[][] covarianceOverAll(List<Expr> formulas) {
        return Sample.of(stored.rowsForOnePass(), services.kernel())
                .withClusters(Storage.CLUSTER)
                .covariance(formulas);
    }

    private record Fitted(Fit fit, Estimate estimate) {}

    private Fitted estimate(RowFilter.Kept kept, Census levels, StoredRows rows) {
        Arms treatmentArms = treatment.arms(levels);
        Optional<Arms> instrumentArms = instrument.map(coding -> coding.arms(levels));
        List<Warning> warnings = new ArrayList<>(kept.warnings());
        warnings.addAll(tableWarnings);
        Optional<Clusters> clusters =
                Optional.ofNullable(plan.call().cluster).map(name -> new Clusters(name, rows.parts(), splits));
        clusters.flatMap(Clusters::check).ifPresent(warnings::add);

        CovariateCoding coding = new CovariateCoding(levels, prepared.checks(), sample(rows));
        SampleTask task =
                new SampleTask(services, workers, rows.parts().isLocal(), plan, coding, treatmentArms, instrumentArms);
        Fit fit;
        try {
            fit = plan.model().fit(task);
        } catch (NoSolutionException none) {
            throw Overlap.explain(none, task);
        }
        Optional<RowDetails> details = plan.call().rowDetails
                ? Optional.of(
                        RowDetails.of(plan, fit, task.sample(), rows.stage().steps()))
                : Optional.empty();
        return new Fitted(
                fit,
                Reporter.report(
                        plan,
                        task,
                        fit,
                        kept.counts(),
                        clusters.map(found -> OptionalLong.of(found.count())).orElse(OptionalLong.empty()),
                        warnings,
                        details.filter(unused -> rows.parts().isLocal())
                                .map(formulas -> formulas.lineUp(rows.parts().shape(), (int) prepared.sourceRows())),
                        details.filter(unused -> !rows.parts().isLocal()).map(Annotator.class::cast)));
    }

    private Sample sample(StoredRows rows) {
        Sample sample = Sample.of(rows.rows(), services.kernel());
        if (plan.call().weights != null) {
            Expr weight = Variable.named(plan.call().weights);
            sample = sample.withWeight(weight.standardised(
                    0, sample.summarise(List.of(weight)).get(0).mean()));
        }
        return plan.call().cluster == null ? sample : sample.withClusters(Storage.CLUSTER);
    }

    @Override
    public void close() {
        workers.close();
        stored.close();
    }
}
