package org.counterweight.estimators.proximal;

import java.util.List;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.MomentModel;

/** {@code mean[(2A-1) q Y]}, with the weights q of the {@link TreatmentBridge}. */
public final class ProximalWeighting implements MomentModel {
    @Override
    public String id() {
        return "proximal-ipw";
    }

    @Override
    public String summary() {
        return "Weights in the treatment proxies that balance the outcome proxies.";
    }

    @Override
    public List<Input> inputs() {
        return Proxies.INPUTS;
    }

    @Override
    public List<Option<?>> options() {
        return List.of(Proxies.BRIDGE, TreatmentBridge.TERMS);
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

    @Override
    public boolean lacks(Feature feature, Settings settings) {
        return feature == Feature.WEIGHTED_OUTCOMES;
    }
}
