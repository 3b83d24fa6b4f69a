package org.counterweight.engine.plan;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.plugin.Option;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.tables.term.Term;

/** The columns that a {@link Plan} reads, by the use that it makes of them. */
public final class UsedColumns {
    private final AnalysisRequest call;
    private final List<Input> inputs;
    private final ResolvedSettings settings;

    private final Set<String> requiredByOthers;

    UsedColumns(AnalysisRequest call, List<Input> inputs, ResolvedSettings settings, Set<String> requiredByOthers) {

        this.call = call;
        this.inputs = inputs;
        this.settings = settings;

        this.requiredByOthers = requiredByOthers;
    }

    /** Returns the columns of the inputs that pass a test. */
    public List<String> of(Predicate<Input> test) {
        return inputs.stream()
                .filter(test)
                .flatMap(input -> call.columns(input).stream())
                .toList();
    }

    /** Returns the columns whose values are computed on. */
    public List<String> values() {
        return Stream.of(
                        of(input -> input.coding() != Input.Coding.LABELS).stream(),
                        terms().stream(),
                        numbers().keySet().stream(),
                        call.find(Flag.WEIGHTS).stream())
                .flatMap(names -> names)
                .distinct()
                .toList();
    }

    /** Returns the columns that are coded like covariates. */
    public Set<String> coded() {
        Set<String> columns = new HashSet<>(terms());
        columns.addAll(of(input -> input.coding() == Input.Coding.TERMS));
        return columns;
    }

    /** Returns the columns that options name to be coded like covariates. */
    List<String> terms() {
        return settings.lists(Option.Kind.TERMS).values().stream()
                .flatMap(List::stream)
                .filter(name -> !name.equals(Term.CONSTANT))
                .toList();
    }

    /** Returns the columns that must be numbers, each with the flag that names it. */
    public Map<String, String> numbers() {
        Map<String, String> flags = new LinkedHashMap<>();
        settings.lists(Option.Kind.COLUMNS)
                .forEach((flag, columns) -> columns.forEach(column -> flags.put(column, flag)));
        return flags;
    }

    /** Returns the columns that only tell rows apart. */
    public List<String> labels() {
        return Stream.of(
                        of(input -> input.coding() == Input.Coding.LABELS).stream(),
                        call.clusters().stream(),
                        call.find(Flag.STRATA).stream(),
                        splitters().stream())
                .flatMap(names -> names)
                .toList();
    }

    /** Returns the columns of labels that options name. */
    public List<String> splitters() {
        return settings.lists(Option.Kind.LABELS).values().stream()
                .flatMap(List::stream)
                .toList();
    }

    /** Returns the columns in which a missing value costs its row. */
    public Set<String> required() {
        Set<String> required = new LinkedHashSet<>(values());
        required.addAll(labels());
        required.removeAll(imputed());
        required.removeAll(optional());
        required.addAll(requiredByOthers);
        // Weights keep the rows that the rest of a comparison loses.
        required.removeAll(weightedFor());
        return required;
    }

    /** Returns the columns in which a row that lacks a value hands its weight to rows that have one. */
    public List<String> weightedFor() {
        return call.missingPolicy().equals("weight") ? optional() : List.of();
    }

    private List<String> optional() {
        return of(Input::allowsMissing).stream()
                .filter(name -> !call.clusters().contains(name)
                        && !splitters().contains(name)
                        && Stream.of(call.flags().get(Flag.STRATA), call.flags().get(Flag.WEIGHTS))
                                .noneMatch(name::equals))
                .toList();
    }

    private Set<String> imputed() {
        Set<String> imputed = new HashSet<>();
        if (call.missingPolicy().equals("indicator")) {
            imputed.addAll(call.columns(Input.COVARIATES));
            imputed.addAll(terms());
        }
        imputed.removeAll(numbers().keySet());
        labels().forEach(imputed::remove);
        call.find(Flag.WEIGHTS).ifPresent(imputed::remove);
        return imputed;
    }
}
