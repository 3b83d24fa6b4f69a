package org.counterweight.estimators.survival;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Sample;

/**
 * The arms' Cox models of one way of leaving.
 *
 * @param models those of the arms in which some row leaves in that way
 * @param determined the arms that have none, because their covariates all but determine who does
 */
record Leaving(Map<Arm, FittedHazard> models, List<Arm> determined) {

    static final Leaving NONE = new Leaving(Map.of(), List.of());

    /** Returns the models of censoring before a time, and then those of any end before the arm's last entry. */
    static List<Leaving> of(Task task, History history, double horizon) {
        Sample sample = task.sample();
        Map<Arm, Hazard> censored = new LinkedHashMap<>();
        Map<Arm, Hazard> ended = new LinkedHashMap<>();
        for (Arm arm : task.treatment().all()) {
            Hazard.ofCensoring(sample, history, arm, horizon).ifPresent(hazard -> censored.put(arm, hazard));
            history.entry()
                    .flatMap(entry -> Hazard.ofEnds(
                            sample,
                            history,
                            arm,
                            sample.where(arm.indicator())
                                    .summarise(List.of(entry))
                                    .get(0)
                                    .max()))
                    .ifPresent(hazard -> ended.put(arm, hazard));
        }
        Map<Hazard, FittedHazard> fits = HazardTerms.fit(task, List.of(censored.values(), ended.values()));
        return Stream.of(censored, ended)
                .map(hazards -> {
                    Map<Arm, FittedHazard> models = new LinkedHashMap<>();
                    hazards.forEach((arm, hazard) ->
                            Optional.ofNullable(fits.get(hazard)).ifPresent(fit -> models.put(arm, fit)));
                    return new Leaving(
                            models,
                            hazards.keySet().stream()
                                    .filter(arm -> !models.containsKey(arm))
                                    .toList());
                })
                .toList();
    }

    Optional<FittedHazard> in(Arm arm) {
        return Optional.ofNullable(models.get(arm));
    }

    Step[] steps() {
        return models.values().stream().map(FittedHazard::step).toArray(Step[]::new);
    }
}
