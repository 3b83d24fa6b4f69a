package org.counterweight.engine;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Role;
import org.counterweight.core.model.Arms;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.core.spi.VarianceStrategy;
import org.jspecify.annotations.Nullable;

/** An analysis checked against what its providers declare, before any data are touched. */
final class Plan {
    static final Option<VarianceStrategy> VARIANCE =
            Option.provider("variance", "How the standard error is computed.", VarianceStrategy.class);

    private final Analysis.State call;
    private final @Nullable String by;
    private final @Nullable Shared shared;
    private final MomentModel model;
    private final ResolvedSettings settings;

    Plan(Catalog catalog, Analysis analysis, @Nullable String by) {
        this(catalog, analysis, by, null);
    }

    /** In a comparison, a plan skips the options that do not apply, and needs the rows that all the plans' columns leave. */
    Plan(Catalog catalog, Analysis analysis, @Nullable String by, @Nullable Shared shared) {
        this.shared = shared;
        this.call = analysis.state();
        this.by = by;
        model = catalog.get(
                MomentModel.class, Objects.requireNonNullElse(call.estimator, Defaults.estimator(call.roles.keySet())));
        checkRoles(catalog);
        Estimand estimand =
                Objects.requireNonNullElse(call.estimand, model.estimands().get(0));
        if (!model.estimands().contains(estimand)) {
            throw new InputException(model.id() + " does not estimate the " + estimand + ". Use --estimand "
                    + model.estimands().stream().map(Estimand::id).collect(Collectors.joining(" or ")) + "."
                    + alternatives(
                            catalog,
                            other -> other.estimands().contains(estimand),
                            "The " + estimand + " comes from "));
        }
        settings = new ResolvedSettings(catalog, model, estimand, call.seed, call.options, shared != null);
        checkColumns();
    }

    /** The columns in which a missing value costs its row in every plan of a comparison. */
    record Shared(Set<String> required) {}

    private void checkRoles(Catalog catalog) {
        for (Role role : Role.values()) {
            if (model.requiredRoles().contains(role) && !call.roles.containsKey(role)) {
                throw new InputException(
                        model.id() + " needs --" + role.id() + ". Give it, or choose another estimator.");
            }
            if (call.roles.containsKey(role) && !takes(model, role)) {
                throw new InputException("--" + role.id() + " does not apply to " + model.id() + ". Leave it out."
                        + alternatives(catalog, other -> takes(other, role), "It is used by "));
            }
        }
    }

    static boolean takes(MomentModel model, Role role) {
        return model.requiredRoles().contains(role) || model.optionalRoles().contains(role);
    }

    private static String alternatives(Catalog catalog, Predicate<MomentModel> suits, String opening) {
        List<String> ids = catalog.all(MomentModel.class).stream()
                .filter(suits)
                .map(Provider::id)
                .toList();
        return ids.isEmpty() ? "" : " " + opening + Phrases.list(ids) + ".";
    }

    private void checkColumns() {
        for (String column : List.of(call.outcome, call.treatment)) {
            if (termColumns().contains(column) || numberColumns().containsKey(column)) {
                throw new InputException(
                        "Column " + Phrases.quote(column)
                                + " is the outcome or the treatment, so it cannot also be a term or a prediction. Name another column.");
            }
        }
        Map<String, String> flags = new HashMap<>();
        modelColumns()
                .forEach((flag, columns) -> columns.forEach(column -> {
                    String other = flags.put(column, flag);
                    if (other != null) {
                        throw new InputException("Column " + Phrases.quote(column) + " is given to both --" + other
                                + " and --" + flag + ". A column can play only one of those parts.");
                    }
                }));
    }

    private Map<String, List<String>> modelColumns() {
        Map<String, List<String>> columns = new LinkedHashMap<>();
        columns.put("outcome", List.of(call.outcome));
        columns.put("treatment", List.of(call.treatment));
        call.roles.forEach((role, names) -> columns.put(role.id(), names));
        return columns;
    }

    /** Returns the columns whose values are computed on. */
    List<String> valueColumns() {
        return Stream.of(
                        modelColumns().values().stream().flatMap(List::stream),
                        termColumns().stream(),
                        numberColumns().keySet().stream(),
                        Stream.ofNullable(call.weights))
                .flatMap(names -> names)
                .distinct()
                .toList();
    }

    /** Returns the columns that are coded like covariates. */
    Set<String> codedColumns() {
        Set<String> columns = new HashSet<>(termColumns());
        call.roles.values().forEach(columns::addAll);
        return columns;
    }

    /** Returns whether the data choose the size of the model, in which case its target may be adjusted a little too. */
    boolean isAutomatic() {
        return "auto".equals(settings.texts().get(StandardOptions.DEGREE.name()));
    }

    /** Returns the columns that options name to be coded like covariates. */
    private List<String> termColumns() {
        return settings.lists(Option.Kind.TERMS).values().stream()
                .flatMap(List::stream)
                .filter(name -> !name.equals(CovariateCoding.CONSTANT))
                .toList();
    }

    /** Returns the columns that must be numbers, each with the flag that names it. */
    Map<String, String> numberColumns() {
        Map<String, String> flags = new LinkedHashMap<>();
        settings.lists(Option.Kind.COLUMNS)
                .forEach((flag, columns) -> columns.forEach(column -> flags.put(column, flag)));
        return flags;
    }

    /** Returns the columns that only tell rows apart. */
    List<String> labelColumns() {
        return Stream.concat(Stream.ofNullable(call.cluster), Stream.ofNullable(by))
                .toList();
    }

    /** Returns the columns in which a missing value costs its row. */
    Set<String> requiredColumns() {
        Set<String> required = new LinkedHashSet<>(valueColumns());
        required.addAll(labelColumns());
        required.removeAll(imputedColumns());
        required.addAll(shared == null ? Set.of() : shared.required);
        return required;
    }

    Map<String, InputException> refusals() {
        return settings.refusals();
    }

    private Set<String> imputedColumns() {
        Set<String> imputed = new HashSet<>();
        if (call.missing == Missing.INDICATOR) {
            imputed.addAll(call.columns(Role.COVARIATES));
            imputed.addAll(termColumns());
        }
        imputed.removeAll(numberColumns().keySet());
        labelColumns().forEach(imputed::remove);
        imputed.remove(call.weights);
        return imputed;
    }

    /** Returns the options that list columns or terms, by name. */
    Map<String, List<String>> lists() {
        Map<String, List<String>> lists = settings.lists(Option.Kind.TERMS);
        lists.putAll(settings.lists(Option.Kind.COLUMNS));
        return lists;
    }

    Optional<String> by() {
        return Optional.ofNullable(by);
    }

    Analysis.State call() {
        return call;
    }

    MomentModel model() {
        return model;
    }

    Settings settings() {
        return settings;
    }

    Provenance provenance(Arms treatment) {
        Map<String, List<String>> columns = modelColumns();
        Optional.ofNullable(call.weights).ifPresent(column -> columns.put("weights", List.of(column)));
        Optional.ofNullable(call.cluster).ifPresent(column -> columns.put("cluster", List.of(column)));
        Optional.ofNullable(by).ifPresent(column -> columns.put("by", List.of(column)));
        Map<String, String> options = new LinkedHashMap<>(settings.texts());
        options.put("treated", treatment.treated().level());
        options.put("reference", treatment.control().level());
        Optional.ofNullable(call.where).ifPresent(condition -> options.put("where", condition));
        options.put("missing", call.missing.id());
        options.put("level", Double.toString(call.level));
        options.put("seed", Long.toString(call.seed));
        return new Recorded(
                Counterweight.version(),
                model.id(),
                model.variant(settings),
                settings.estimand(),
                Collections.unmodifiableMap(columns),
                Collections.unmodifiableMap(options));
    }

    private record Recorded(
            String version,
            String estimator,
            Optional<String> variant,
            Estimand estimand,
            Map<String, List<String>> columns,
            Map<String, String> options)
            implements Provenance {}
}
