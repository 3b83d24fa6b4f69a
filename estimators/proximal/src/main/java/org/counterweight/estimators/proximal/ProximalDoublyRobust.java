package org.counterweight.estimators.proximal;

import java.util.Optional;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Estimator;

/** {@code mean[(2A-1) q (Y - h) + h(W,1,X) - h(W,0,X)]}, which is consistent if either bridge is right. */
public final class ProximalDoublyRobust extends Estimator {
    private static final Option<Boolean> EFFICIENT =
            Option.flag("efficient-bridge", "Take the outcome bridge from proximal-gmm.");

    public ProximalDoublyRobust() {
        super(Proxies.declaration(
                        "proximal-dr",
                        "Joins the outcome bridge and the proximal weights; either being right is enough.")
                .taking(Proxies.BRIDGE, TreatmentBridge.TERMS, EFFICIENT)
                .taking(MomentChoice.options(settings -> settings.get(EFFICIENT), "with --efficient-bridge")));
    }

    @Override
    public Fit fit(Task task) {
        Proxies proxies = new Proxies(task);
        TreatmentBridge weights = TreatmentBridge.of(task, proxies);
        Optional<MomentChoice> moments =
                task.settings().get(EFFICIENT) ? Optional.of(MomentChoice.of(task, proxies)) : Optional.empty();
        OutcomeBridge bridge = moments.map(choice ->
                        OutcomeBridge.efficient(task, proxies, choice.tests().design()))
                .orElseGet(() -> OutcomeBridge.inOneStep(task, proxies, proxies.leastTests()));
        Parameter effect = Parameter.scalar("doubly robust effect");
        Solution solution = bridge.solution()
                .then(
                        weights.step(),
                        Equations.mean(
                                effect, weights.contrast(bridge.residual()).plus(bridge.contrast()), Expr.one()));
        Fit fit = proxies.describe(OutcomeBridge.withMeans(
                        solution,
                        effect.index(),
                        bridge.untreated()
                                .plus(bridge.residual()
                                        .times(weights.weighting()
                                                .in(task.treatment().control()))))
                .withWeighting(weights.weighting()));
        return moments.map(choice -> choice.addTo(fit)).orElse(fit);
    }
}
