package org.counterweight.core.spi;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.rows.Sample;

/** A family of models that predict the treatment, the outcome or both from the covariates. */
public interface Learner extends Provider {
    /** Returns the models to train for a task: one, or one for each setting of a grid. */
    List<Model> models(Task task);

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
