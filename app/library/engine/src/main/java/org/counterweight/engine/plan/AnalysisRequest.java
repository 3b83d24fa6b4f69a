package org.counterweight.engine.plan;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Option;
import org.counterweight.engine.install.Defaults;
import org.jspecify.annotations.Nullable;

/**
 * An analysis as the engine reads it. It is immutable.
 *
 * @param inputs the columns of each input, by its id
 * @param options the providers' options, as they were written
 * @param flags those of the engine's own that were given
 * @param tables the tables that a program gave in place of files, by option
 * @param shapes by input, once the rows have been seen
 */
public record AnalysisRequest(
        Map<String, List<String>> inputs,
        Map<String, String> options,
        Map<Flag, String> flags,
        Map<String, Table> tables,
        Optional<Map<String, Shape>> shapes,
        Conduct conduct) {
    /** No flag can start so. */
    static final String UNLISTED = "@";

    public static final AnalysisRequest EMPTY = new AnalysisRequest(
            Map.of(),
            Map.of(),
            Map.of(),
            Map.of(),
            Optional.empty(),
            new Conduct(Optional.empty(), (what, done, total) -> {}));

    /** What every analysis may say, whatever its providers. */
    public enum Flag {
        ESTIMATOR,
        ESTIMAND,
        TREATED,
        REFERENCE,
        WHERE,
        WEIGHTS,
        CLUSTER,
        STRATA,
        MISSING,
        LEVEL,
        SEED,
        THREADS,
        ROW_DETAILS,
        QUICK,
        DESIGN,
        /** The columns that have a part in the same call's other analyses, so that no family takes them. */
        RESERVED,
        /** The estimator is one of all that suit the inputs, so the call did not name it. */
        UNLISTED,
        /** A category whose levels are too small to balance, so that the default is an estimator which sweeps it out. */
        WITHIN,
        FOLDS;

        /** Returns one of those that a remedy may change. */
        static Optional<Flag> named(String name) {
            return Stream.of(ESTIMATOR, ESTIMAND, REFERENCE, MISSING)
                    .filter(flag -> flag.name().equalsIgnoreCase(name))
                    .findFirst();
        }
    }

    /** What the data hold in an input that might be arms, if it is not two levels. */
    public enum Shape {
        /** More levels, which are not plain numbers. */
        CATEGORIES,
        /** Numbers, few enough for arms. */
        AMOUNTS,
        /** More numbers than that. */
        MEASUREMENTS,
        /** More instruments than two-stage least squares bears without bias, counting each level but one of a category. */
        MANY_INSTRUMENTS
    }

    /** Hears how long work is going. */
    public interface Listener {
        void update(String what, int done, int total);
    }

    /** How the files that options name are read, and who hears of progress. */
    public record Conduct(Optional<SourceFile> reading, Listener progress) {}

    public static void requireLevel(double level) {
        if (!(level > 0 && level < 1)) {
            throw new InputException("The confidence level cannot be " + Phrases.number(level)
                    + ". Give a number between 0 and 1, such as 0.95.");
        }
    }

    public Optional<String> find(Flag flag) {
        return Optional.ofNullable(flags.get(flag));
    }

    public boolean has(Flag flag) {
        return flags.containsKey(flag);
    }

    public double level() {
        return Double.parseDouble(find(Flag.LEVEL).orElse("0.95"));
    }

    public long seed() {
        return Long.parseLong(find(Flag.SEED).orElseThrow());
    }

    public int threadCount() {
        return find(Flag.THREADS)
                .map(Integer::valueOf)
                .orElse(Runtime.getRuntime().availableProcessors());
    }

    /** Returns the outcomes that are listed. A name with a comma in it is one outcome if the table has it. */
    public List<String> outcomes(Predicate<String> isColumn) {
        return columns(Input.OUTCOME).stream()
                .flatMap(text -> isColumn.test(text) || Option.split(text).size() < 2
                        ? Stream.of(text)
                        : Option.split(text).stream())
                .toList();
    }

    /** Returns the columns that label clusters, of which there may be two. */
    public List<String> clusters() {
        return find(Flag.CLUSTER).map(Option::split).orElse(List.of());
    }

    /** Returns what is done with a missing value: drop, indicator, fail or weight. The default is settled as weight once a gap is seen. */
    public String missingPolicy() {
        return find(Flag.MISSING).orElse("drop");
    }

    public List<String> columns(Input input) {
        return inputs.getOrDefault(input.id(), List.of());
    }

    public Optional<Shape> shape(Input input) {
        return shapes.map(known -> known.get(input.id()));
    }

    /** Returns whether the call itself has a flag. */
    boolean gives(String flag) {
        return options.containsKey(flag)
                || inputs.containsKey(flag)
                || Flag.named(flag).filter(this::has).isPresent();
    }

    /** Returns the request with a flag's value, or without the flag. */
    public AnalysisRequest with(Flag flag, @Nullable String value) {
        return new AnalysisRequest(inputs, options, put(flags, flag, value), tables, shapes, conduct);
    }

    public AnalysisRequest with(Conduct other) {
        return new AnalysisRequest(inputs, options, flags, tables, shapes, other);
    }

    public AnalysisRequest withOption(String name, @Nullable String value) {
        return new AnalysisRequest(inputs, put(options, name, value), flags, put(tables, name, null), shapes, conduct);
    }

    /** Returns the request with a value for an option that has no flag. */
    public AnalysisRequest withUnlisted(String name, String value) {
        return withOption(UNLISTED + name, value);
    }

    /** Returns the name under which an option's text is kept. */
    public static String key(Option<?> option) {
        return option.isListed() ? option.name() : UNLISTED + option.name();
    }

    public AnalysisRequest withTable(String option, Table table) {
        return new AnalysisRequest(
                inputs, put(options, option, "table"), flags, put(tables, option, table), shapes, conduct);
    }

    public AnalysisRequest withInput(String id, List<String> columns) {
        return new AnalysisRequest(
                put(
                        inputs,
                        id,
                        columns.isEmpty() ? null : columns.stream().distinct().toList()),
                options,
                flags,
                tables,
                shapes,
                conduct);
    }

    public AnalysisRequest withShapes(Map<String, Shape> seen) {
        return new AnalysisRequest(inputs, options, flags, tables, Optional.of(seen), conduct);
    }

    private static <K, V> Map<K, V> put(Map<K, V> map, K key, @Nullable V value) {
        Map<K, V> copy = new LinkedHashMap<>(map);
        copy.compute(key, (same, old) -> value);
        return Collections.unmodifiableMap(copy);
    }

    /** Returns an input's columns, with any list among them split. */
    public List<String> listed(Input input) {
        return columns(input).stream()
                .flatMap(list -> Option.split(list).stream())
                .toList();
    }

    /** Returns the request in which a list that is really one column's name is quoted. */
    public AnalysisRequest quoting(Predicate<String> isColumn) {
        UnaryOperator<String> quoted =
                text -> Option.split(text).size() > 1 && isColumn.test(text) ? "`" + text + "`" : text;
        AnalysisRequest request =
                with(Flag.CLUSTER, find(Flag.CLUSTER).map(quoted).orElse(null));
        for (Input input : Defaults.LISTS) {
            request = request.withInput(
                    input.id(), columns(input).stream().map(quoted).toList());
        }
        return request;
    }

    /** Returns the request with each option that is really one of these inputs made one, since a flag may be either. */
    public AnalysisRequest withInputsAmong(List<Input> declared) {
        AnalysisRequest request = this;
        for (Input input : declared) {
            String text = request.options.get(input.id());
            if (text != null) {
                request = request.withOption(input.id(), null)
                        .withInput(input.id(), input.isMany() ? Option.split(text) : List.of(text));
            } else if (input.isMany() && Defaults.LISTS.contains(input)) {
                request = request.withInput(input.id(), request.listed(input));
            }
        }
        return request;
    }

    /** Returns the request with only the inputs that are among these. */
    AnalysisRequest keepingInputs(List<Input> taken) {
        Map<String, List<String>> kept = new LinkedHashMap<>(inputs);
        kept.keySet().retainAll(taken.stream().map(Input::id).toList());
        return new AnalysisRequest(Collections.unmodifiableMap(kept), options, flags, tables, shapes, conduct);
    }

    public AnalysisRequest following(Remedy remedy) {
        AnalysisRequest request = this;
        for (String flag : remedy.without()) {
            request = request.setting(flag, null);
        }
        for (Map.Entry<String, String> flag : remedy.flags().entrySet()) {
            request = request.setting(flag.getKey(), flag.getValue());
        }
        return request;
    }

    private AnalysisRequest setting(String name, @Nullable String value) {
        return Flag.named(name)
                .map(flag -> with(flag, value))
                .orElseGet(() -> inputs.containsKey(name)
                        ? withInput(name, value == null ? List.of() : Option.split(value))
                        : withOption(name, value));
    }
}
