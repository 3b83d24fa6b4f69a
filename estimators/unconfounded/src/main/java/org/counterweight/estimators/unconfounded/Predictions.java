package org.counterweight.estimators.unconfounded;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.CrossFitting;
import org.counterweight.core.spi.Learner;

/** The propensities and outcome predictions that were given in columns or come from learners. */
final class Predictions {
    static final Option<List<String>> TREATED =
            Option.columns("treated-outcome-columns", "Columns that predict the outcome under treatment.");
    static final Option<List<String>> CONTROL =
            Option.columns("control-outcome-columns", "Columns that predict the outcome without it.");
    static final Option<List<Learner>> LEARNERS =
            Option.providers("learners", "Learners whose cross-fitted predictions to use.", Learner.class);
    static final Option<Integer> FOLDS = Option.integer("folds", "The number of folds for cross-fitting.", 2, 50)
            .withDefault("5")
            .onlyIf(settings -> settings.find(LEARNERS).isPresent(), "with --learners");

    private Predictions() {}

    static boolean anyColumns(Settings settings) {
        return Stream.of(Propensity.COLUMNS, TREATED, CONTROL)
                .anyMatch(option -> settings.find(option).isPresent());
    }

    static Map<String, Learner.Prediction> learnt(Task task) {
        return task.settings()
                .find(LEARNERS)
                .map(learners ->
                        CrossFitting.predict(task, learners, task.settings().get(FOLDS)))
                .orElse(Map.of());
    }
}
