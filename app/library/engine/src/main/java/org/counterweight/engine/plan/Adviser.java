package org.counterweight.engine.plan;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Remedy;
import org.counterweight.core.Warning;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.engine.install.Defaults;
import org.counterweight.engine.install.Registry;
import org.counterweight.engine.plan.AnalysisRequest.Flag;

/**
 * Keeps the remedies that would be accepted, by planning the call that each leads to.
 *
 * @param call as it was given, with the shapes of its inputs if they are known
 * @param current its plan, unless it was refused
 * @param dataCheck refuses a plan that does not suit the table
 */
public record Adviser(
        Registry catalog, Wording wording, AnalysisRequest call, Optional<Plan> current, Consumer<Plan> dataCheck) {
    private static final String ESTIMATOR = "estimator";

    /** Returns the adviser of a call whose table has not been seen. */
    public static Adviser of(Registry catalog, Wording wording, AnalysisRequest call) {
        return new Adviser(catalog, wording, call, Optional.empty(), plan -> {});
    }

    public Warning on(Warning warning) {
        return on(warning, provider -> true);
    }

    /** Only the providers that pass a test are asked for their remedies. */
    public Warning on(Warning warning, Predicate<Provider> asked) {
        List<Remedy> offered = offered(warning.remedies(), Optional.of(warning.code()), asked);
        return new Warning(warning.code(), wording.of(warning.message(), offered), offered);
    }

    public CounterweightException on(CounterweightException failure) {
        List<Remedy> offered = offered(
                failure.remedies(),
                failure instanceof NoSolutionException none ? none.extremeOf() : Optional.empty(),
                provider -> true);
        return failure.restated(wording.of(failure.getMessage(), offered), offered);
    }

    /** Returns a failure with only the remedies that would be accepted, and not yet worded. */
    public CounterweightException vetted(CounterweightException failure) {
        return failure.restated(failure.getMessage(), offered(failure.remedies(), Optional.empty(), provider -> true));
    }

    /** Does some work, and advises on its failure. */
    public <T> T around(Supplier<T> work) {
        try {
            return work.get();
        } catch (CounterweightException failure) {
            throw on(failure);
        }
    }

    private List<Remedy> offered(List<Remedy> own, Optional<String> code, Predicate<Provider> asked) {
        Stream<Remedy> others = current.stream()
                .flatMap(plan -> code.stream()
                        .flatMap(known -> catalog.services().keySet().stream()
                                .flatMap(service -> catalog.all(service).stream())
                                .filter(asked)
                                .flatMap(provider -> provider.remedies(known, plan.settings()).stream())));
        Map<List<Object>, Remedy> distinct = new LinkedHashMap<>();
        Stream.concat(own.stream(), others)
                .flatMap(remedy -> completed(remedy).stream())
                .forEach(remedy -> distinct.putIfAbsent(List.of(remedy.flags(), remedy.without()), remedy));
        return List.copyOf(distinct.values());
    }

    /** Returns a remedy that also leaves out what would no longer apply, and lacks what would change nothing. */
    private Optional<Remedy> completed(Remedy remedy) {
        try {
            Plan lenient = new Plan(catalog, call.following(remedy), new Plan.Shared(Set.of()));
            boolean switches = current.filter(plan -> !plan.model().equals(lenient.model()))
                    .isPresent();
            List<String> without = new ArrayList<>(remedy.without());
            without.addAll(lenient.refusals().keySet());
            if (switches && !remedy.flags().containsKey(EngineOptions.VARIANCE.name())) {
                // Whether these suit an estimator shows only in its fit.
                without.add(EngineOptions.VARIANCE.name());
                lenient.procedures().stream()
                        .flatMap(procedure -> procedure.options().stream())
                        .filter(Option::isListed)
                        .map(Option::name)
                        .forEach(without::add);
            }
            if (without.stream().anyMatch(remedy.flags()::containsKey)) {
                return Optional.empty();
            }
            Map<String, String> flags = new LinkedHashMap<>(remedy.flags());
            flags.entrySet()
                    .removeIf(flag -> !switches
                            && current.filter(plan -> plan.has(flag.getKey(), flag.getValue()))
                                    .isPresent());
            Remedy whole = new Remedy(
                    flags, without.stream().filter(call::gives).distinct().toList(), remedy.purpose());
            // Without its times, a long table's rows would each be taken for a unit.
            if ((whole.flags().isEmpty() && whole.without().isEmpty())
                    || whole.without().contains(Input.TIME.id())) {
                return Optional.empty();
            }
            Plan next = new Plan(catalog, call.following(whole), null);
            dataCheck.accept(next);
            if (next.inputs().stream()
                    .anyMatch(input -> !input.isMany()
                            && Defaults.LISTS.contains(input)
                            && next.call().listed(input).size() > 1)) {
                return Optional.empty();
            }
            if (flags.size() > 1
                    && !call.has(Flag.ESTIMATOR)
                    && EstimatorChoice.of(catalog, call.following(whole).with(Flag.ESTIMATOR, null))
                            .equals(next.model().id())) {
                flags.remove(ESTIMATOR);
            }
            return Optional.of(new Remedy(flags, whole.without(), whole.purpose()));
        } catch (InputException refused) {
            return Optional.empty();
        }
    }
}
