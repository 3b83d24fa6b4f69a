package org.counterweight.estimators.unconfounded;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.CrossFitting;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/** The propensities and outcome predictions that were given in columns or come from learners. */
final class Predictions {
    static final Option<List<String>> TREATED =
            Option.columns("treated-outcome-columns", "Columns that predict the outcome under treatment.");
    static final Option<List<String>> CONTROL =
            Option.columns("control-outcome-columns", "Columns that predict the outcome without it.");

    private Predictions() {}

    static boolean anyColumns(Settings settings) {
        return Stream.of(PropensityWeights.COLUMNS, TREATED, CONTROL)
                .anyMatch(option -> settings.find(option).isPresent());
    }

    static Map<String, Learner.Prediction> learnt(Task task) {
        return task.settings()
                .find(StandardOptions.LEARNERS)
                .map(learners ->
                        CrossFitting.predict(task, learners, task.settings().get(StandardOptions.FOLDS)))
                .orElse(Map.of());
    }
}
