package org.counterweight.engine.sample;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.counterweight.core.Column;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Plan;
import org.counterweight.passes.RowSample;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.parts.Parts;

/**
 * The clusters and strata of some stored rows, checked.
 *
 * @param dependence gives them to a sample of those rows
 * @param statistics their numbers, beyond that of the first clusters
 */
public record SurveyDesign(
        UnaryOperator<RowSample> dependence,
        OptionalLong clusters,
        Map<String, Double> statistics,
        List<Warning> warnings) {
    /**
     * Checks the design of some rows.
     *
     * @param named the same rows with their labels' spellings, for messages
     * @param whole the file's {@link #unitsInEachStratum}, if it has other rows too. Those keep their place in the design, with no influence
     */
    public static SurveyDesign of(
            Plan plan, Parts stored, Parts named, List<ArmCoding> splits, Optional<Supplier<Map<Double, Long>>> whole) {
        AnalysisRequest call = plan.call();
        UnaryOperator<RowSample> dependence = UnaryOperator.identity();
        OptionalLong count = OptionalLong.empty();
        Map<String, Double> statistics = new LinkedHashMap<>();
        List<Warning> warnings = new ArrayList<>();
        List<String> ways = call.clusters();
        if (!ways.isEmpty()) {
            Clusters first = Clusters.consecutive(ways.get(0), stored, splits);
            count = OptionalLong.of(first.count());
            first.check(plan.allowsFewClusters()).ifPresent(warnings::add);
            dependence = sample -> sample.withClusters(Storage.CLUSTER);
        }
        if (ways.size() > 1) {
            Clusters second = Clusters.crossed(ways.get(1), stored, splits);
            second.check(plan.allowsFewClusters()).ifPresent(warnings::add);
            statistics.put("crossed-clusters", (double) second.count());
            dependence = sample -> sample.withClusters(Storage.CLUSTER, Storage.CROSSED);
        }
        if (call.has(Flag.STRATA)) {
            Map<Double, Long> used = Clusters.inEachStratum(stored, !ways.isEmpty());
            Map<Double, Long> units = new HashMap<>(whole.map(Supplier::get).orElse(used));
            units.keySet().retainAll(used.keySet());
            statistics.put("strata", (double) units.size());
            // Strata of one are measured from the overall mean, as if they were one stratum.
            long lonely = units.values().stream().filter(size -> size == 1).count();
            long freedom = Math.max(
                    1, used.values().stream().mapToLong(size -> size - 1).sum() + Math.max(0, lonely - 1));
            if (warnings.isEmpty() && !plan.allowsFewClusters() && !ways.isEmpty() && freedom < Clusters.FEW - 1) {
                warnings.add(new Warning(
                        "few-clusters",
                        "The " + count.getAsLong() + " clusters in " + units.size() + " strata leave only " + freedom
                                + " degrees of freedom, so the interval, which is normal, is likely too short.",
                        List.of(Clusters.DEFAULT_VARIANCE)));
            }
            if (lonely > 0) {
                warnings.add(
                        lonely(call.find(Flag.STRATA).orElseThrow(), ways.isEmpty() ? "row" : "cluster", units, named));
            }
            UnaryOperator<RowSample> within = dependence;
            Expr sizes = Expr.of(label -> (double) units.getOrDefault(label[0], 0L), Storage.STRATUM);
            dependence = sample -> within.apply(sample).withStrata(Storage.STRATUM, sizes, freedom);
        }
        return new SurveyDesign(dependence, count, statistics, warnings);
    }

    /** Returns the number of clusters, or else of rows, by each stratum's key, among all the rows that have those labels. */
    public static Map<Double, Long> unitsInEachStratum(AnalysisRequest call, Parts labels) {
        boolean clustered = call.has(Flag.CLUSTER);
        List<String> keys = clustered
                ? List.of(Storage.name(Storage.STRATUM), Storage.name(Storage.CLUSTER))
                : List.of(Storage.name(Storage.STRATUM));
        Parts keyed = labels.map(Storage.addDesignKeys(call)).map(part -> {
            Column last = part.column(keys.get(keys.size() - 1));
            return part.select(keys)
                    .withRows(Arrays.stream(part.rows())
                            .filter(row -> !Double.isNaN(last.value(row)))
                            .toArray());
        });
        try (Parts ordered = clustered ? keyed.keptInOrderOf(List.of(Storage.name(Storage.CLUSTER))) : keyed.kept()) {
            return Clusters.inEachStratum(ordered, clustered);
        }
    }

    private static Warning lonely(String column, String unit, Map<Double, Long> units, Parts named) {
        List<String> lonely = Levels.of(
                        named.map(part -> part.with(column, Levels.spelled(part.column(column)))), column, units.size())
                .stream()
                .map(Levels.Level::label)
                .filter(label -> units.getOrDefault(Levels.key(label), 0L) == 1)
                .map(Phrases::quote)
                .toList();
        return new Warning(
                "lonely-stratum",
                "In " + Phrases.quote(column) + ", "
                        + (lonely.size() == 1
                                ? "the stratum " + lonely.get(0) + " has"
                                : "the strata " + Phrases.list(lonely) + " have")
                        + " only one " + unit
                        + ", which cannot show the spread within its stratum. It is measured from the overall mean instead, which tends to widen the interval. To avoid that, merge each such stratum with a similar one.");
    }
}
