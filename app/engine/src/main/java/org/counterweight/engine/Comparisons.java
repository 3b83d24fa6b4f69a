package org.counterweight.engine;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.counterweight.core.InputException;
import org.counterweight.core.Role;
import org.counterweight.core.spi.MomentModel;

/** Fits one analysis to several estimators. */
final class Comparisons {
    private Comparisons() {}

    /** Returns a plan for each estimator. Without a list, those that use most of the roles come first, led by the default. */
    static List<Plan> plans(Catalog catalog, Analysis analysis, List<String> ids) {
        Analysis.State call = analysis.state();
        if (call.estimator != null) {
            throw new InputException(
                    "A comparison takes a list of estimators. Leave the single one out of the analysis.");
        }
        String usual = Defaults.estimator(call.roles.keySet());
        List<MomentModel> models = ids.isEmpty()
                ? catalog.all(MomentModel.class).stream()
                        .filter(model -> call.roles.keySet().containsAll(model.requiredRoles()))
                        .filter(model ->
                                call.estimand == null || model.estimands().contains(call.estimand))
                        .sorted(Comparator.<MomentModel>comparingInt(
                                        model -> -model.requiredRoles().size())
                                .thenComparing(model -> !model.id().equals(usual)))
                        .toList()
                : ids.stream()
                        .distinct()
                        .map(id -> catalog.get(MomentModel.class, id))
                        .toList();
        if (models.isEmpty()) {
            throw new InputException(
                    "No installed estimator suits these roles and this estimand. Change --estimand, or add the roles that it needs.");
        }
        Function<Set<String>, List<Plan>> planner = required -> models.stream()
                .map(model -> new Plan(
                        catalog,
                        analysis.withEstimator(model.id()).withoutRoles(role -> !Plan.takes(model, role)),
                        null,
                        new Plan.Shared(required)))
                .toList();
        List<Plan> alone = planner.apply(Set.of());
        for (Role role : call.roles.keySet()) {
            if (models.stream().noneMatch(model -> Plan.takes(model, role))) {
                throw new InputException("--" + role.id() + " applies to none of these estimators. Leave it out.");
            }
        }
        for (String option : call.options.keySet()) {
            if (alone.stream().allMatch(plan -> plan.refusals().containsKey(option))) {
                throw Objects.requireNonNull(alone.get(0).refusals().get(option));
            }
        }
        return planner.apply(alone.stream()
                .flatMap(plan -> plan.requiredColumns().stream())
                .collect(Collectors.toCollection(LinkedHashSet::new)));
    }
}
