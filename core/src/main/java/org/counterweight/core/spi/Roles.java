package org.counterweight.core.spi;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.Role;

/** Lets a model declare either its inputs or its roles, and answer for both. */
@SuppressWarnings("deprecation") // This is what keeps roles working.
final class Roles {
    private Roles() {}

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

    static Set<Role> of(MomentModel model, boolean required) {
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
}
