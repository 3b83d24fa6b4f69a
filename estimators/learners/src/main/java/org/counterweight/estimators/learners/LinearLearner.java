package org.counterweight.estimators.learners;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/** Least squares of the outcome on the terms, within each arm. */
public final class LinearLearner implements Learner {
    @Override
    public String id() {
        return "linear";
    }

    @Override
    public String summary() {
        return "Predicts the outcome by least squares within each arm.";
    }

    @Override
    public List<Option<?>> options() {
        return StandardOptions.TERMS;
    }

    @Override
    public Optional<Regression> regression(Task task, boolean binary) {
        Design design = task.terms().design();
        Regression leastSquares = (training, response, seed) -> {
            Batch batch = training.batch();
            Batch.Total products = batch.sum(response, design);
            return Expr.combination(
                    OrderedCholesky.of(
                                    batch.crossProduct(design, Expr.one(), design)
                                            .matrix(),
                                    1e-10)
                            .solve(products.vector()),
                    design.terms());
        };
        return binary ? Optional.empty() : Optional.of(leastSquares);
    }

    /** Both arms are fitted at once, so that a level which one of them lacks in a fold takes the other's coefficient. */
    @Override
    public List<Model> models(Task task) {
        Design design = task.terms().design();
        return List.of(new Model(
                id(),
                (training, seed) -> new Prediction(
                        Optional.empty(), Optional.of(OutcomeModel.leastSquares(task, training, design, design)))));
    }
}
