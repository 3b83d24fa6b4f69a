package org.counterweight.estimators.proximal;

import org.counterweight.core.InputException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Estimator;

/** {@code mean[(2A-1) q Y]}, with the weights q of the {@link TreatmentBridge}. */
public final class ProximalWeighting extends Estimator {
    public ProximalWeighting() {
        super(Proxies.declaration("proximal-ipw", "Weights in the treatment proxies that balance the outcome proxies.")
                .comparing(Comparison.WEIGHTED_ARMS)
                .taking(Proxies.BRIDGE, TreatmentBridge.TERMS));
    }

    @Override
    public Fit fit(Task task) {
        Proxies proxies = new Proxies(task);
        Parameter effect = Parameter.scalar("effect");
        if (!proxies.link(effect.index()).equals(effect.index())) {
            throw new InputException(
                    "proximal-ipw fits no outcome bridge, so a --bridge with a link does not apply. Use a linear one.");
        }
        TreatmentBridge weights = TreatmentBridge.of(task, proxies);
        Solution solution = task.solve(
                weights.step(),
                Equations.mean(effect, weights.contrast(task.outcome().centred()), Expr.one()));
        return proxies.describe(OutcomeBridge.withMeans(
                        solution,
                        effect.index(),
                        task.outcome()
                                .centred()
                                .times(weights.weighting().in(task.treatment().control()))
                                .plus(task.outcome().summary().mean()))
                .withWeighting(weights.weighting()));
    }
}
