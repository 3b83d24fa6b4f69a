package org.counterweight.estimators.learners;

import jakarta.inject.Inject;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solver;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/** Logistic regression of the treatment on the terms. */
public final class LogisticLearner implements Learner {
    @Inject
    Solver solver;

    @Override
    public String id() {
        return "logistic";
    }

    @Override
    public String summary() {
        return "Predicts the treatment by logistic regression.";
    }

    @Override
    public List<Option<?>> options() {
        return StandardOptions.TERMS;
    }

    @Override
    public Optional<Regression> regression(Task task, boolean binary) {
        Parameter coefficients = Parameter.of("logistic learner", task.terms().design());
        // A rare level may fall in one arm within a fold, though not in the whole sample.
        Regression logistic = (training, response, seed) -> solver.on(training)
                .then(Maximisation.logistic(coefficients, response).allowingLimit())
                .bind(coefficients.index().expit());
        return binary ? Optional.of(logistic) : Optional.empty();
    }
}
