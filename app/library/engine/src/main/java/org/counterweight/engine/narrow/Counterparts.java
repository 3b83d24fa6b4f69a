package org.counterweight.engine.narrow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.result.Estimate.RowCounts;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.ArmCoding;
import org.counterweight.engine.sample.Census;
import org.counterweight.engine.sample.RowFilter;
import org.counterweight.engine.sample.Storage;
import org.counterweight.tables.column.Pipeline;
import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Job;

/** Finds the target's rows at levels of a covariate that some arm lacks, so that an estimate can go on without them. */
public final class Counterparts {
    /** Without more of the target than this, the estimate would answer another question. */
    static final double MOST = 0.05;

    private Counterparts() {}

    /**
     * The rows that are left.
     *
     * @param members 1 in those rows, as a formula of the stored columns
     */
    public record Trimmed(RowFilter.Kept kept, Expr members) {}

    /** Leaving out one level's rows may leave another level in one arm, so this goes on until none is. */
    public static Optional<Trimmed> trim(
            RowFilter.Kept kept, Census census, Plan plan, ArmCoding arms, OptionalDouble focal) {
        List<String> columns = plan.call().columns(Input.COVARIATES).stream()
                .filter(census::isCategorical)
                .toList();
        Pipeline pipeline = kept.pipeline();
        Map<String, Set<Double>> dropped = new LinkedHashMap<>();
        List<String> findings = new ArrayList<>();
        LevelCount whole = LevelCount.total(pipeline, arms, plan);
        for (LevelCount left = whole; ; ) {
            Map<String, Set<Double>> lacking = new LinkedHashMap<>();
            Map<String, Job<Map<Double, LevelCount>>> jobs = new LinkedHashMap<>();
            columns.forEach(name -> jobs.put(name, LevelCount.byLevel(name, arms, plan)));
            pipeline.parts()
                    .reduce(Job.all(jobs))
                    .forEach((name, levels) -> new TreeMap<>(levels).forEach((value, count) -> {
                        if (count.arms().size() < arms.size() && count.target(focal) > 0) {
                            lacking.computeIfAbsent(name, key -> new HashSet<>())
                                    .add(value);
                            findings.add(
                                    name + " = " + count.label() + " (" + Phrases.count(count.rows(), "row") + ")");
                        }
                    }));
            if (lacking.isEmpty()) {
                return findings.isEmpty()
                        ? Optional.empty()
                        : Optional.of(trimmed(
                                kept, pipeline, dropped, warning(findings, whole, left, focal, arms), left.rows()));
            }
            lacking.forEach((name, values) ->
                    dropped.computeIfAbsent(name, key -> new HashSet<>()).addAll(values));
            pipeline = pipeline.then(without(lacking));
            left = LevelCount.total(pipeline, arms, plan);
            if (left.target(focal) <= (1 - MOST) * whole.target(focal)) {
                return Optional.empty();
            }
        }
    }

    private static Warning warning(
            List<String> findings, LevelCount whole, LevelCount left, OptionalDouble focal, ArmCoding arms) {
        return new Warning(
                "no-counterparts",
                Phrases.count(whole.rows() - left.rows(), "row") + ", "
                        + Phrases.percent(1 - left.target(focal) / whole.target(focal))
                        + " of the target, were left out at levels that another arm of " + Phrases.quote(arms.name())
                        + " lacks: "
                        + Phrases.list(findings.stream().sorted().toList())
                        + ". The estimate describes the rest. Merge rare levels to keep them.");
    }

    private static Trimmed trimmed(
            RowFilter.Kept kept, Pipeline pipeline, Map<String, Set<Double>> dropped, Warning warning, long used) {
        RowCounts counts = kept.counts();
        Expr members = Expr.one();
        for (Map.Entry<String, Set<Double>> column : dropped.entrySet()) {
            Set<Double> values = column.getValue();
            members = members.times(Expr.of(x -> values.contains(x[0] + 0.0) ? 0 : 1, Expr.column(column.getKey())));
        }
        return new Trimmed(
                new RowFilter.Kept(
                        pipeline,
                        kept.candidates(),
                        new RowCounts(counts.read(), used, counts.excluded(), counts.zeroWeight(), counts.missing()),
                        Stream.concat(kept.warnings().stream(), Stream.of(warning))
                                .toList()),
                members);
    }

    private static Change without(Map<String, Set<Double>> levels) {
        return part -> {
            IntStream rows = Arrays.stream(part.rows());
            for (Map.Entry<String, Set<Double>> lacking : levels.entrySet()) {
                Column column = Storage.stored(part, lacking.getKey());
                rows = rows.filter(row -> !lacking.getValue().contains(column.value(row) + 0.0));
            }
            return part.withRows(rows.toArray());
        };
    }
}
