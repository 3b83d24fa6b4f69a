package org.example.learner;

import java.util.Optional;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.spi.Learner;

/** Least squares on the standardised covariates u, with a penalty k on the slopes: {@code (sum[u u'] + k I) b = sum[u y]}. */
public final class RidgeLearner extends NamedProvider implements Learner {
    private static final Option<Double> PENALTY =
            Option.number("penalty", "The ridge.", 1e-9, 1e9).withDefault("1");

    public RidgeLearner() {
        super("ridge-regression", "Predicts any response by ridge regression.", PENALTY);
    }

    @Override
    public Optional<Regression> regression(Task task, boolean binary) {
        Design terms = Covariate.mainEffects(task.covariates());
        double penalty = task.settings().get(PENALTY);
        return Optional.of((training, response, seed) -> {
            Batch batch = training.batch();
            Batch.Total products = batch.sum(response, terms);
            double[][] gram = batch.crossProduct(terms, Expr.one(), terms).matrix();
            for (int j = 1; j < gram.length; j++) {
                gram[j][j] += penalty;
            }
            Expr line = Expr.combination(OrderedCholesky.of(gram, 0).solve(products.vector()), terms.terms());
            return binary ? line.clamped(0, 1) : line;
        });
    }
}
