package org.counterweight.engine.plan;

import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Input;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.engine.install.Defaults;
import org.counterweight.engine.install.Registry;
import org.counterweight.engine.plan.AnalysisRequest.Flag;

/** Finds the estimator of a request. */
final class EstimatorChoice {
    private EstimatorChoice() {}

    /**
     * Returns the estimator that is named, or else the one that the inputs choose. Until the rows are seen there may be two that they could
     * choose, and the other is taken if it alone declares something that the call gives.
     */
    static String of(Registry catalog, AnalysisRequest call) {
        return call.find(Flag.ESTIMATOR)
                .or(() -> catalog.all(MomentModel.class).stream()
                        .filter(model -> model.chosenBy().filter(call::gives).isPresent())
                        .map(MomentModel::id)
                        .findFirst())
                .orElseGet(() -> {
                    Set<String> wide =
                            new HashSet<>(call.shapes().orElse(Map.of()).keySet());
                    Defaults.LISTS.stream()
                            .filter(input -> call.listed(input).size() > 1
                                    || call.listed(input).stream()
                                            .anyMatch(name -> name.startsWith("*") || name.endsWith("*")))
                            .forEach(input -> wide.add(input.id()));
                    // An estimator's own inputs are options until it is known.
                    Set<String> inputs = new HashSet<>(call.inputs().keySet());
                    inputs.addAll(call.options().keySet());
                    String estimand = call.flags().get(Flag.ESTIMAND);
                    String usual = call.has(Flag.WITHIN)
                            ? Defaults.sweeping(inputs)
                            : Defaults.estimator(
                                    inputs,
                                    wide,
                                    call.shape(Input.INSTRUMENT)
                                            .equals(Optional.of(AnalysisRequest.Shape.MANY_INSTRUMENTS)),
                                    call.shape(Input.TREATMENT).equals(Optional.of(AnalysisRequest.Shape.MEASUREMENTS)),
                                    estimand);
                    String other = Defaults.estimator(inputs, inputs, false, true, estimand);
                    return call.shapes().isEmpty() && declared(catalog, other, call) > declared(catalog, usual, call)
                            ? other
                            : usual;
                });
    }

    /** In a comparison of all that suit the inputs, the one that those would choose runs as it does by default. */
    static boolean isNamed(Registry catalog, AnalysisRequest call) {
        return call.find(Flag.ESTIMATOR)
                .filter(id -> !call.has(Flag.UNLISTED) || !id.equals(of(catalog, call.with(Flag.ESTIMATOR, null))))
                .isPresent();
    }

    /** Returns how many of the call's options and its estimand an estimator declares, or -1 if it is not installed. */
    private static long declared(Registry catalog, String id, AnalysisRequest call) {
        return catalog.all(MomentModel.class).stream()
                .filter(model -> model.id().equals(id))
                .mapToLong(model -> model.options().stream()
                                .map(Option::name)
                                .distinct()
                                .filter(call.options()::containsKey)
                                .count()
                        + call.find(Flag.ESTIMAND).flatMap(quantity -> Plan.find(model, quantity)).stream()
                                .count())
                .findFirst()
                .orElse(-1);
    }
}
