package org.counterweight.core.spi;

import java.util.List;
import java.util.Optional;
import org.counterweight.algebra.Keys;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.rows.Sample;

/** A way to regress any response on the covariates. Propensity, outcome and compliance models are uses of it. */
public interface Learner extends Provider {
    /** Returns the regression of a response between 0 and 1 if it is binary, or of any number if not, unless it has none. */
    default Optional<Regression> regression(Task task, boolean binary) {
        return Optional.empty();
    }

    /** Returns the learners to train in its place, if it has a grid of settings. Their ids name them in reports. */
    default List<Learner> variants(Task task) {
        return List.of(this);
    }

    /** Regresses a response on a task's covariates. It is called on many threads at once. */
    @FunctionalInterface
    interface Regression {
        /**
         * Returns the response's mean in every row, as a formula of the data alone.
         *
         * @param training the task's sample, with weight zero on the rows that must not be learnt from
         * @param seed the source of all randomness
         */
        Expr fit(Sample training, Expr response, long seed);

        /** Returns the response's mean under either of two arms. By default each arm is learnt from its own rows alone. */
        default OutcomeModel fitInArms(Sample training, Arms arms, Expr response, long seed) {
            return new OutcomeModel(
                    fit(training.where(arms.indicator()), response, Keys.derive(seed, 1)),
                    fit(training.where(arms.control().indicator()), response, Keys.derive(seed, 2)));
        }
    }

    /**
     * A model's predictions, as formulas of the data alone.
     *
     * @param propensity the chance of treatment, if the model predicts it
     * @param outcome the outcome under either treatment, if it predicts those
     */
    record Prediction(Optional<Expr> propensity, Optional<OutcomeModel> outcome) {}
}
