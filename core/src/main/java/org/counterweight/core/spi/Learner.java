package org.counterweight.core.spi;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.Keys;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/** A way to regress any response on the covariates. Propensity, outcome and compliance models are uses of it. */
public interface Learner extends Provider {
    /** Returns the regression of a response between 0 and 1 if it is binary, or of any number if not, unless it has none. */
    default Optional<Regression> regression(Task task, boolean binary) {
        return Optional.empty();
    }

    /**
     * Returns the models of the treatment and the outcome to train for a task. By default there is one, made of the
     * {@linkplain #regression regressions}; a learner that fits both at once, or has a grid of settings, gives its own.
     */
    default List<Model> models(Task task) {
        Optional<Regression> chance = regression(task, true);
        Optional<Regression> mean = regression(task, false);
        Arms arms = task.treatment();
        Summary scale = task.outcome().summary();
        return List.of(new Model(
                id(),
                (training, seed) -> new Prediction(
                        chance.map(regression -> regression.fit(training, arms.indicator(), seed)),
                        mean.map(regression -> new OutcomeModel(
                                        regression.fit(
                                                training.where(arms.indicator()),
                                                task.outcome().standardised(),
                                                Keys.derive(seed, 1)),
                                        regression.fit(
                                                training.where(arms.control().indicator()),
                                                task.outcome().standardised(),
                                                Keys.derive(seed, 2)))
                                .map(standardised ->
                                        standardised.times(scale.deviation()).plus(scale.mean()))))));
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
    }

    /** Trains a model. It is called on many threads at once. */
    @FunctionalInterface
    interface Trainer {
        /**
         * Returns predictions for every row.
         *
         * @param training the task's sample, with weight zero on the rows that must not be learnt from
         * @param seed the source of all randomness
         */
        Prediction train(Sample training, long seed);
    }

    /**
     * One model.
     *
     * @param name how reports show it
     * @param trainer trains it
     */
    record Model(String name, Trainer trainer) {}

    /**
     * A model's predictions, as formulas of the data alone.
     *
     * @param propensity the chance of treatment, if the model predicts it
     * @param outcome the outcome under either treatment, if it predicts those
     */
    record Prediction(Optional<Expr> propensity, Optional<OutcomeModel> outcome) {}
}
