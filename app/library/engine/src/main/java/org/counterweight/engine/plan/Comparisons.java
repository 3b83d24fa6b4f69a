package org.counterweight.engine.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Quantity;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.engine.install.Registry;
import org.counterweight.engine.plan.AnalysisRequest.Flag;

/**
 * One analysis fitted to several estimators, all of one quantity.
 *
 * @param refused why each listed estimator without a plan has none
 */
public record Comparisons(List<Plan> plans, Map<String, InputException> refused) {
    /** Without a list, the estimators that require most inputs come first, led by the default, and slow ones come last. */
    public static Comparisons of(Registry catalog, AnalysisRequest given, List<String> ids) {
        if (given.has(Flag.ESTIMATOR)) {
            throw new InputException(
                    "A comparison takes a list of estimators. Leave the single one out of the analysis.");
        }
        List<MomentModel> listed = ids.stream()
                .distinct()
                .map(id -> catalog.get(MomentModel.class, id))
                .toList();
        Stages stages = Stages.of(catalog, given);
        Function<List<MomentModel>, List<Input>> declared = some -> some.stream()
                .flatMap(model -> stages.around(model).inputs(model).stream())
                .toList();
        AnalysisRequest call =
                given.withInputsAmong(declared.apply(ids.isEmpty() ? catalog.all(MomentModel.class) : listed));
        List<MomentModel> candidates = ids.isEmpty() ? suitable(catalog, call) : listed;
        listed.forEach(model -> ignored(catalog, call, model).ifPresent(input -> {
            throw new InputException(model.id() + " does not take --" + input
                    + ", so it would take each row for a unit. Leave it out of the comparison.");
        }));
        if (candidates.isEmpty()) {
            throw new InputException(
                    "No installed estimator suits these roles and this estimand. Change --estimand, or add the roles that it needs.");
        }
        String quantity = call.find(Flag.ESTIMAND).orElseGet(() -> common(candidates, ids.isEmpty()));
        Map<String, InputException> refused = new LinkedHashMap<>();
        List<MomentModel> models = new ArrayList<>();
        for (MomentModel model : candidates) {
            if (call.has(Flag.ESTIMAND) || Plan.find(model, quantity).isPresent()) {
                models.add(model);
            } else if (!ids.isEmpty()) {
                refused.put(
                        model.id(),
                        new InputException(model.id() + " does not estimate the "
                                + Plan.find(candidates.get(0), quantity).orElseThrow() + ", as "
                                + candidates.get(0).id() + " does, so the two cannot be compared. Run it by itself."));
            }
        }
        BiFunction<MomentModel, Set<String>, Plan> planner = (model, required) -> new Plan(
                catalog,
                call.keepingInputs(declared.apply(List.of(model)))
                        .with(Flag.ESTIMATOR, model.id())
                        .with(Flag.ESTIMAND, quantity)
                        .with(Flag.UNLISTED, ids.isEmpty() ? "" : null),
                new Plan.Shared(required));
        List<Plan> alone = new ArrayList<>();
        Map<String, InputException> unfit = new LinkedHashMap<>();
        for (MomentModel model : models) {
            try {
                alone.add(planner.apply(model, Set.of()));
            } catch (InputException refusal) {
                unfit.put(model.id(), refusal);
            }
        }
        // One that was named and cannot run is a wrong call. Among all that suit the inputs, it is a row with its
        // reason.
        if (alone.isEmpty() || (!ids.isEmpty() && !unfit.isEmpty())) {
            throw unfit.values().iterator().next();
        }
        refused.putAll(unfit);
        for (String input : call.inputs().keySet()) {
            if (declared.apply(candidates).stream().map(Input::id).noneMatch(input::equals)) {
                throw new InputException("--" + input + " applies to none of these estimators. Leave it out.");
            }
        }
        for (String option : call.options().keySet()) {
            if (alone.stream().allMatch(plan -> plan.refusals().containsKey(option))) {
                throw Objects.requireNonNull(alone.get(0).refusals().get(option));
            }
        }
        Set<String> required = alone.stream()
                .flatMap(plan -> plan.columns().required().stream())
                .collect(Collectors.toCollection(LinkedHashSet::new));
        return new Comparisons(
                alone.stream()
                        .map(plan -> planner.apply(plan.model(), required))
                        .toList(),
                refused);
    }

    private static List<MomentModel> suitable(Registry catalog, AnalysisRequest call) {
        String usual = EstimatorChoice.of(catalog, call);
        Function<MomentModel, List<String>> required = model ->
                model.inputs().stream().filter(Input::isRequired).map(Input::id).toList();
        return catalog.all(MomentModel.class).stream()
                .filter(model -> call.inputs().keySet().containsAll(required.apply(model)))
                .filter(model -> ignored(catalog, call, model).isEmpty())
                .filter(model -> model.inputs().stream()
                        .allMatch(input -> input.isMany() || call.columns(input).size() <= 1))
                .filter(model -> model.options().stream()
                        .noneMatch(
                                option -> option.isRequired() && !call.options().containsKey(option.name())))
                .filter(model -> call.find(Flag.ESTIMAND).stream()
                        .allMatch(id -> Plan.find(model, id).isPresent()))
                .sorted(Comparator.<MomentModel, Boolean>comparing(model ->
                                model.isSlow(Long.MAX_VALUE) && !model.id().equals(usual))
                        .thenComparingInt(model -> -required.apply(model).size())
                        .thenComparing(model -> !model.id().equals(usual)))
                .toList();
    }

    /** Returns an input that says which rows are one unit's, if the call has one that an estimator would ignore. */
    private static Optional<Input> ignored(Registry catalog, AnalysisRequest call, MomentModel model) {
        return catalog.all(MomentModel.class).stream()
                .flatMap(other -> other.inputs().stream())
                .filter(input -> input.coding() == Input.Coding.PERIODS
                        && call.inputs().containsKey(input.id())
                        && !model.inputs().contains(input))
                .findFirst();
    }

    /** Returns the first estimator's default or, if the user listed them, the first of its quantities that all share. */
    private static String common(List<MomentModel> models, boolean unlisted) {
        List<Quantity> first = models.get(0).quantities();
        return first.stream()
                .filter(quantity -> unlisted
                        || models.stream()
                                .allMatch(
                                        model -> Plan.find(model, quantity.id()).isPresent()))
                .findFirst()
                .orElse(first.get(0))
                .id();
    }

    /** Returns the names of the options that each estimator takes. Without a list, the estimator is the one that the inputs choose. */
    public static Map<String, Set<String>> applicableOptions(
            Registry catalog, AnalysisRequest call, List<String> estimators) {
        List<String> ids = estimators.isEmpty() ? List.of(EstimatorChoice.of(catalog, call)) : estimators;
        Comparisons comparison = of(
                catalog,
                call.keepingInputs(ids.stream()
                        .flatMap(id -> Stages.of(catalog, call).inputs(catalog.get(MomentModel.class, id)).stream())
                        .toList()),
                ids);
        comparison.refused.values().stream().findFirst().ifPresent(reason -> {
            throw reason;
        });
        Map<String, Set<String>> taken = new LinkedHashMap<>();
        comparison.plans.forEach(plan -> taken.put(
                plan.model().id(),
                call.options().keySet().stream()
                        .filter(name -> !plan.refusals().containsKey(name))
                        .collect(Collectors.toSet())));
        return taken;
    }
}
