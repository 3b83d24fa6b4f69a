package org.counterweight.estimators.survival;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Stage;

/**
 * Rows that ended before they would have entered are never seen, so those seen are the hardier. Weighted by one over their chance S of lasting until their
 * entry, they stand for all again, and can be balanced. The curves allow for entry by their risk sets, so they take the balancing weights alone.
 */
final class LateEntry {

    private LateEntry() {}

    /** Returns 1 / S from each arm's Cox model of any end, unless no row ends before the last has entered or there is nothing to balance. */
    static Optional<Stage.Weights> weights(Task task, History history) {
        if (history.entry().isEmpty() || task.covariates().isEmpty()) {
            return Optional.empty();
        }
        Map<Arm, Hazard> hazards = new LinkedHashMap<>();
        for (Arm arm : task.treatment().all()) {
            double last = task.sample()
                    .where(arm.indicator())
                    .summarise(List.of(history.entry().get()))
                    .get(0)
                    .max();
            Hazard.ofEnds(task.sample(), history, arm, last).ifPresent(hazard -> hazards.put(arm, hazard));
        }
        Map<Arm, FittedHazard> models = HazardTerms.fit(task, hazards);
        hazards.keySet().stream()
                .filter(arm -> !models.containsKey(arm))
                .findFirst()
                .ifPresent(arm -> {
                    throw new NoSolutionException(
                                    "The covariates all but determine which of " + arm.description()
                                            + " end before the last has entered, so no weights can stand for those who were never seen. Use fewer covariates.")
                            .with(Remedy.of("censoring", "independent", "takes the rows as they were seen"));
                });
        Expr factor = task.treatment().all().stream()
                .map(arm -> Optional.ofNullable(models.get(arm))
                        .map(FittedHazard::inverseToEntry)
                        .orElse(Expr.one())
                        .when(arm.indicator()))
                .reduce(Expr.zero(), Expr::plus);
        return models.isEmpty()
                ? Optional.empty()
                : Optional.of(new Stage.Weights(
                        task.solve(
                                models.values().stream().map(FittedHazard::step).toArray(Step[]::new)),
                        factor,
                        List.of()));
    }

    /** Returns a fit that was made under those weights, with later steps to be solved without them. */
    static Fit left(Task task, Fit balanced) {
        return balanced.continued(task.after(balanced.solution()))
                .withNote(
                        "Late entry",
                        "In balancing, each row also stands for those like it that ended before they could enter, by a Cox model in each arm.");
    }
}
