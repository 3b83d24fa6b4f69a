package org.counterweight.core.spi;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.Role;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Settings;

/** Answers for a model that has no {@link Declaration}, from what released ways of declaring do say. */
@SuppressWarnings("deprecation") // This is what keeps those ways working.
final class Undeclared {
    private Undeclared() {}

    static List<Input> inputs(MomentModel model) {
        List<Input> inputs = new ArrayList<>(List.of(Input.OUTCOME, Input.TREATMENT));
        for (Role role : Role.values()) {
            if (model.requiredRoles().contains(role)) {
                inputs.add(role.input().required());
            } else if (model.optionalRoles().contains(role)) {
                inputs.add(role.input().optional());
            }
        }
        return List.copyOf(inputs);
    }

    static Set<Role> roles(MomentModel model, boolean required) {
        if (!declaresInputs(model)) {
            return required ? Set.of() : Set.of(Role.COVARIATES);
        }
        return Stream.of(Role.values())
                .filter(role -> model.inputs().stream()
                        .anyMatch(input -> input.equals(role.input()) && input.isRequired() == required))
                .collect(Collectors.toUnmodifiableSet());
    }

    private static boolean declaresInputs(MomentModel model) {
        try {
            return !model.getClass().getMethod("inputs").isDefault();
        } catch (NoSuchMethodException impossible) {
            throw new LinkageError(impossible.getMessage(), impossible);
        }
    }

    static Assumption assumption(List<Input> inputs) {
        List<Input> required = inputs.stream().filter(Input::isRequired).toList();
        if (required.contains(Input.INSTRUMENT)) {
            return Assumption.INSTRUMENT;
        }
        return required.contains(Input.TREATMENT_PROXIES) || required.contains(Input.OUTCOME_PROXIES)
                ? Assumption.PROXIES
                : Assumption.UNCONFOUNDED;
    }

    static Comparison comparison(MomentModel model, Settings settings) {
        if (!model.lacks(MomentModel.Feature.WEIGHTED_OUTCOMES, settings)) {
            return Comparison.UNDECLARED;
        }
        return model.lacks(MomentModel.Feature.MEAN_OUTCOMES, settings) ? Comparison.NONE : Comparison.MEANS;
    }

    /** A released learner may have models of its own. Any other has those that its regressions make. */
    static List<Learner.Model> models(Learner learner, Task task) {
        return learner.models(task);
    }
}
