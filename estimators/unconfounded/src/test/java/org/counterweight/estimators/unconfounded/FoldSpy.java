package org.counterweight.estimators.unconfounded;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Learner;

/** A learner, found like any plugin, whose propensity is one half only for rows whose whole cluster it never saw. */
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
    public Optional<Regression> regression(Task task, boolean binary) {
        return Optional.of((training, response, seed) -> {
            double[][] rows = task.inMemory().collect(List.of(training.cluster().orElseThrow(), training.weight()));
            Map<Double, Double> seen = new HashMap<>();
            for (int i = 0; i < rows[0].length; i++) {
                seen.merge(rows[0][i], rows[1][i], Double::sum);
            }
            Expr leak =
                    task.inMemory().attach(Arrays.stream(rows[0]).map(seen::get).toArray());
            return binary ? Expr.constant(0.5).plus(leak.times(1e-3)) : leak;
        });
    }
}
