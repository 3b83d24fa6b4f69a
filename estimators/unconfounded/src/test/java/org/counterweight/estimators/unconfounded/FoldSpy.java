package org.counterweight.estimators.unconfounded;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Learner;

/** A learner, found like any plugin, whose propensity is one half only for rows whose whole cluster it never saw. */
@SuppressWarnings("deprecation") // Released plugins are written this way.
public final class FoldSpy implements Learner {
    @Override
    public String id() {
        return "fold-spy";
    }

    @Override
    public String summary() {
        return "Predicts the share of a row's cluster that it was trained on.";
    }

    @Override
    public List<Model> models(Task task) {
        return List.of(new Model(id(), (training, seed) -> {
            double[][] rows = task.inMemory().collect(List.of(training.cluster().orElseThrow(), training.weight()));
            Map<Double, Double> seen = new HashMap<>();
            for (int i = 0; i < rows[0].length; i++) {
                seen.merge(rows[0][i], rows[1][i], Double::sum);
            }
            Expr leak =
                    task.inMemory().attach(Arrays.stream(rows[0]).map(seen::get).toArray());
            return new Prediction(
                    Optional.of(Expr.constant(0.5).plus(leak.times(1e-3))), Optional.of(new OutcomeModel(leak, leak)));
        }));
    }
}
