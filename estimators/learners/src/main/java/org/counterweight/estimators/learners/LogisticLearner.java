package org.counterweight.estimators.learners;

import jakarta.inject.Inject;
import java.util.Optional;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.internal.Solver;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/** Logistic regression of the treatment on the terms. */
public final class LogisticLearner extends NamedProvider implements Learner {
    @Inject
    Solver solver;

    public LogisticLearner() {
        super("logistic", "Predicts the treatment by logistic regression.", StandardOptions.TERMS);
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
