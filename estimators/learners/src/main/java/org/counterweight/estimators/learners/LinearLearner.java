package org.counterweight.estimators.learners;

import java.util.Optional;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/** Least squares of the outcome on the terms, within each arm. */
public final class LinearLearner extends NamedProvider implements Learner {
    public LinearLearner() {
        super("linear", "Predicts the outcome by least squares within each arm.", StandardOptions.TERMS);
    }

    @Override
    public Optional<Regression> regression(Task task, boolean binary) {
        return binary
                ? Optional.empty()
                : Optional.of(new LeastSquares(task.terms().design()));
    }

    private record LeastSquares(Design design) implements Regression {
        @Override
        public Expr fit(Sample training, Expr response, long seed) {
            return OutcomeModel.leastSquares(training, response, Expr.zero(), design, design.slice(0, 0))
                    .control();
        }

        /** Both arms are fitted at once, so that a level which one of them lacks in a fold takes the other's coefficient. */
        @Override
        public OutcomeModel fitInArms(Sample training, Arms arms, Expr response, long seed) {
            return OutcomeModel.leastSquares(training, response, arms.indicator(), design, design);
        }
    }
}
