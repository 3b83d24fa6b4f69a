package org.counterweight.engine.plan;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Option;
import org.counterweight.engine.install.Defaults;
import org.jspecify.annotations.Nullable;

/** An analysis as the engine reads it. Its fields change only while a copy is made, and a final field then publishes it. */
public final class AnalysisRequest {
    /** What is done with a missing value. */
    public enum Gaps {
        DROP,
        INDICATOR,
        FAIL,
        WEIGHT
    }

    /** What the data hold in an input that might be arms, if it is not two levels. */
    public enum Shape {
        /** More levels, which are not plain numbers. */
        CATEGORIES,
        /** Numbers, few enough for arms. */
        AMOUNTS,
        /** More numbers than that. */
        MEASUREMENTS
    }

    /** Hears how long work is going. */
    public interface Listener {
        void update(String what, int done, int total);
    }

    /** The columns of each input, by its id. */
    public final Map<String, List<String>> inputs = new LinkedHashMap<>();

    public final Map<String, String> options = new LinkedHashMap<>();
    /** The tables that a program gave in place of files, by option. */
    public final Map<String, Table> tables = new LinkedHashMap<>();

    /** By input. It is empty until the rows have been seen. */
    public final Map<String, Shape> shapes = new LinkedHashMap<>();

    public @Nullable String strata;
    public @Nullable String estimator;
    public @Nullable String estimand;
    public @Nullable String treated;
    public @Nullable String reference;
    public @Nullable String where;
    public @Nullable String weights;
    public @Nullable String cluster;
    public @Nullable SourceFile reading;
    public boolean rowDetails;
    public Gaps missing = Gaps.DROP;
    public double level = 0.95;
    public long seed;
    public int threads;
    public Listener progress = (what, done, total) -> {};

    public static void requireLevel(double level) {
        if (!(level > 0 && level < 1)) {
            throw new InputException("The confidence level cannot be " + Phrases.number(level)
                    + ". Give a number between 0 and 1, such as 0.95.");
        }
    }

    public int threadCount() {
        return threads > 0 ? threads : Runtime.getRuntime().availableProcessors();
    }

    /** Returns the columns that label clusters, of which there may be two. */
    public List<String> clusters() {
        return cluster == null ? List.of() : Option.split(cluster);
    }

    public String missingPolicy() {
        return missing.name().toLowerCase(Locale.ROOT);
    }

    /** Returns the estimator that is named, or else the one that the inputs choose. */
    String estimatorOrDefault() {
        Set<String> wide = new HashSet<>(shapes.keySet());
        if (columns(Input.INSTRUMENT).stream()
                        .flatMap(list -> Option.split(list).stream())
                        .count()
                > 1) {
            wide.add(Input.INSTRUMENT.id());
        }
        return Objects.requireNonNullElse(
                estimator,
                Defaults.estimator(
                        inputs.keySet(), wide, shapes.get(Input.TREATMENT.id()) == Shape.MEASUREMENTS, estimand));
    }

    /** Returns the request in which a list of instruments or clusters that is really one column's name is quoted, or else this one. */
    public AnalysisRequest quoting(Predicate<String> isColumn) {
        UnaryOperator<String> quoted =
                text -> Option.split(text).size() > 1 && isColumn.test(text) ? "`" + text + "`" : text;
        List<String> instruments =
                columns(Input.INSTRUMENT).stream().map(quoted).toList();
        String labels = cluster == null ? null : quoted.apply(cluster);
        return instruments.equals(columns(Input.INSTRUMENT)) && Objects.equals(labels, cluster)
                ? this
                : withInput(Input.INSTRUMENT.id(), instruments).changed(copy -> copy.cluster = labels);
    }

    public List<String> columns(Input input) {
        return inputs.getOrDefault(input.id(), List.of());
    }

    public AnalysisRequest withInput(String id, List<String> columns) {
        List<String> distinct = columns.stream().distinct().toList();
        return changed(copy -> copy.inputs.compute(id, (key, old) -> distinct.isEmpty() ? null : distinct));
    }

    /** Returns the request with each option that is really one of these inputs made one, since a flag may be either. */
    public AnalysisRequest withInputsAmong(List<Input> declared) {
        AnalysisRequest request = this;
        for (Input input : declared) {
            String text = request.options.get(input.id());
            if (text != null) {
                request = request.changed(copy -> copy.options.remove(input.id()))
                        .withInput(input.id(), input.isMany() ? Option.split(text) : List.of(text));
            } else if (input.equals(Input.INSTRUMENT) && input.isMany()) {
                request = request.withInput(
                        input.id(),
                        request.columns(input).stream()
                                .flatMap(list -> Option.split(list).stream())
                                .toList());
            }
        }
        return request;
    }

    /** Returns the request with only the inputs that are among these. */
    AnalysisRequest keepingInputs(List<Input> taken) {
        return changed(copy -> copy.inputs
                .keySet()
                .removeIf(id -> taken.stream().noneMatch(input -> input.id().equals(id))));
    }

    /** Returns whether the call itself has a flag. */
    boolean gives(String flag) {
        return options.containsKey(flag)
                || inputs.containsKey(flag)
                || (flag.equals("estimator") && estimator != null)
                || (flag.equals("estimand") && estimand != null)
                || (flag.equals("reference") && reference != null);
    }

    public AnalysisRequest following(Remedy remedy) {
        return changed(copy -> {
            remedy.without().forEach(flag -> copy.set(flag, null));
            remedy.flags().forEach(copy::set);
        });
    }

    private void set(String flag, @Nullable String value) {
        switch (flag) {
            case "estimator" -> estimator = value;
            case "estimand" -> estimand = value;
            case "reference" -> reference = value;
            case "missing" -> missing = value == null ? Gaps.DROP : Gaps.valueOf(value.toUpperCase(Locale.ROOT));
            default -> {
                tables.remove(flag);
                if (inputs.containsKey(flag)) {
                    inputs.compute(flag, (key, old) -> value == null ? null : Option.split(value));
                } else {
                    options.compute(flag, (key, old) -> value);
                }
            }
        }
    }

    public AnalysisRequest changed(Consumer<AnalysisRequest> change) {
        AnalysisRequest copy = new AnalysisRequest();
        copy.inputs.putAll(inputs);
        copy.options.putAll(options);
        copy.estimator = estimator;
        copy.estimand = estimand;
        copy.treated = treated;
        copy.reference = reference;
        copy.where = where;
        copy.rowDetails = rowDetails;
        copy.reading = reading;
        copy.progress = progress;
        copy.weights = weights;
        copy.cluster = cluster;
        copy.strata = strata;
        copy.tables.putAll(tables);
        copy.shapes.putAll(shapes);
        copy.missing = missing;
        copy.level = level;
        copy.seed = seed;
        copy.threads = threads;
        change.accept(copy);
        return copy;
    }
}
