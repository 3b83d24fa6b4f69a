package org.counterweight.engine.narrow;

import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import org.counterweight.core.Column;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.ArmCoding;
import org.counterweight.engine.sample.Storage;
import org.counterweight.tables.column.Pipeline;
import org.counterweight.tables.parts.Job;

/**
 * The rows at one level of a column.
 *
 * @param weights their weight in each arm
 * @param arms the arms that have a row here which lacks no value
 */
record LevelCount(String label, long rows, Map<Double, Double> weights, Set<Double> arms) implements Serializable {

    private static LevelCount none(String label) {
        return new LevelCount(label, 0, new TreeMap<>(), new HashSet<>());
    }

    private LevelCount plus(LevelCount later) {
        later.weights.forEach((arm, weight) -> weights.merge(arm, weight, Double::sum));
        arms.addAll(later.arms);
        return new LevelCount(label, rows + later.rows, weights, arms);
    }

    /** Returns the weight of the rows that the arms must match. */
    double target(OptionalDouble focal) {
        return focal.isPresent()
                ? weights.getOrDefault(focal.getAsDouble(), 0.0)
                : weights.values().stream().mapToDouble(Double::doubleValue).sum();
    }

    /** Returns the count of all rows. */
    static LevelCount total(Pipeline pipeline, ArmCoding arms, Plan plan) {
        return new TreeMap<>(pipeline.parts().reduce(byLevel(arms.name(), arms, plan)))
                .values().stream().reduce(none(""), LevelCount::plus);
    }

    /** Returns the job that counts each level of a column. A gap that is weighted for is no level. */
    static Job<Map<Double, LevelCount>> byLevel(String name, ArmCoding split, Plan plan) {
        String arms = split.name();
        String weights = plan.call().flags().get(Flag.WEIGHTS);
        List<String> optional = plan.columns().weightedFor();
        return new Job<>(
                part -> {
                    Column column = Storage.stored(part, name);
                    Column arm = Storage.stored(part, arms);
                    Column written = part.column(name);
                    List<Column> gappy = optional.stream()
                            .map(part::column)
                            .filter(own -> !own.isComplete())
                            .toList();
                    Map<Double, LevelCount> counts = new HashMap<>();
                    for (int row : part.rows()) {
                        LevelCount count = counts.computeIfAbsent(
                                column.value(row) + 0.0,
                                value -> none(value.isNaN() ? "missing" : written.label(written.value(row))));
                        count.weights.merge(
                                arm.value(row) + 0.0,
                                weights == null ? 1.0 : part.column(weights).value(row),
                                Double::sum);
                        if (gappy.isEmpty() || gappy.stream().noneMatch(own -> Double.isNaN(own.value(row)))) {
                            count.arms.add(arm.value(row) + 0.0);
                        }
                        counts.put(
                                column.value(row) + 0.0,
                                new LevelCount(count.label, count.rows + 1, count.weights, count.arms));
                    }
                    if (optional.contains(name)) {
                        counts.remove(Double.NaN);
                    }
                    return counts;
                },
                (earlier, later) -> {
                    later.forEach((value, count) -> earlier.merge(value, count, LevelCount::plus));
                    return earlier;
                });
    }
}
