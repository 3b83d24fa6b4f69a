package org.counterweight.engine.sample;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.engine.install.Defaults;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.Plan;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.parts.Job;
import org.counterweight.tables.parts.Part;
import org.counterweight.tables.parts.Parts;

/** The levels and gaps of an analysis's columns among the rows that it uses, found in one job. */
public record Census(Part shape, long rows, Map<String, Levels.Tally> tallies, Map<String, List<Levels.Level>> sorted) {
    /** The inputs whose shape may choose the estimator, however it codes them. */
    private static final List<Input> SHAPED = List.of(Input.TREATMENT, Input.INSTRUMENT);

    public static Census of(RowFilter.Kept kept, Plan plan) {
        Parts parts = kept.pipeline().parts();
        Map<String, Job<Levels.Tally>> jobs = new LinkedHashMap<>();
        List<String> splitting =
                plan.columns().of(input -> input.coding() == Input.Coding.ARMS || SHAPED.contains(input));
        for (String name : plan.columns().values()) {
            boolean plain = parts.shape().column(name) instanceof Column.Numbers numbers
                    && numbers.labels().isEmpty();
            boolean arms = splitting.contains(name);
            // Of plain numbers it matters only whether there are more than two.
            jobs.put(name, Levels.tally(name, !plain ? Levels.MOST : arms ? ArmCoding.MAX_ARMS : 2));
        }
        return new Census(parts.shape(), kept.counts().used(), parts.reduce(Job.all(jobs)), new ConcurrentHashMap<>());
    }

    /** Returns the shape of each input that might be arms and is not two levels. */
    public Map<String, AnalysisRequest.Shape> shapes(Plan plan) {
        Map<String, AnalysisRequest.Shape> shapes = new LinkedHashMap<>();
        for (Input input : plan.inputs()) {
            String name = plan.call().columns(input).get(0);
            if ((input.coding() == Input.Coding.ARMS || SHAPED.contains(input))
                    && tallies.containsKey(name)
                    && levels(name).size() > 2) {
                shapes.put(
                        input.id(),
                        isCategorical(name)
                                ? AnalysisRequest.Shape.CATEGORIES
                                : levels(name).size() > ArmCoding.MAX_ARMS
                                        ? AnalysisRequest.Shape.MEASUREMENTS
                                        : AnalysisRequest.Shape.AMOUNTS);
            }
        }
        if (plan.call().listed(Input.INSTRUMENT).stream()
                        .filter(tallies::containsKey)
                        .mapToInt(name -> isCoded(name) ? count(name) - 1 : 1)
                        .sum()
                > Defaults.FEW_INSTRUMENTS) {
            shapes.put(Input.INSTRUMENT.id(), AnalysisRequest.Shape.MANY_INSTRUMENTS);
        }
        return shapes;
    }

    public List<Levels.Level> levels(String name) {
        return sorted.computeIfAbsent(
                name, same -> Objects.requireNonNull(tallies.get(name)).levels());
    }

    /** Returns how many levels a column has, or else a number above the limit. */
    public int count(String name) {
        return Objects.requireNonNull(tallies.get(name)).distinct();
    }

    /** Returns whether a column enters a model as indicators: text, codes that all have labels, or two numbers. */
    public boolean isCategorical(String name) {
        return !(shape.column(name) instanceof Column.Numbers numbers)
                || count(name) <= 2
                || levels(name).stream().allMatch(level -> numbers.labels().containsKey(level.value()));
    }

    /** Returns whether a covariate becomes an indicator for each level, and does not enter as the number that it is. */
    public boolean isCoded(String name) {
        return !(shape.column(name) instanceof Column.Numbers) || (levels(name).size() > 2 && isCategorical(name));
    }

    public boolean hasGaps(String name) {
        return Objects.requireNonNull(tallies.get(name)).missing() > 0;
    }

    /** Returns how a message names the row where a level first occurs. */
    String place(Levels.Level level) {
        return shape.place(level.firstRow());
    }

    /** Returns this census with another's levels for some columns. */
    public Census withLevelsOf(Census other, List<String> names) {
        Map<String, Levels.Tally> mixed = new LinkedHashMap<>(tallies);
        names.stream()
                .filter(tallies::containsKey)
                .forEach(name -> mixed.put(name, Objects.requireNonNull(other.tallies.get(name))));
        return new Census(shape, rows, mixed, new ConcurrentHashMap<>());
    }
}
