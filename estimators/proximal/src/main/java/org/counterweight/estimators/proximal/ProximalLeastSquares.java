package org.counterweight.estimators.proximal;

import java.util.List;
import org.counterweight.core.Input;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.MomentModel;

/** The bridge that solves {@code sum[(Y - h) (1, X, Z, A)] = 0}: two-stage least squares with Z as instruments for W. */
public final class ProximalLeastSquares implements MomentModel {
    @Override
    public String id() {
        return "proximal-2sls";
    }

    @Override
    public String summary() {
        return "Two-stage least squares with the treatment proxies as instruments for the outcome proxies.";
    }

    @Override
    public List<Input> inputs() {
        return Proxies.INPUTS;
    }

    @Override
    public List<Option<?>> options() {
        return List.of(Proxies.BRIDGE);
    }

    @Override
    public Fit fit(Task task) {
        Proxies proxies = new Proxies(task);
        OutcomeBridge bridge = OutcomeBridge.inOneStep(task, proxies, proxies.leastTests());
        return proxies.describe(bridge.asFit());
    }

    @Override
    public boolean lacks(Feature feature, Settings settings) {
        return feature == Feature.WEIGHTED_OUTCOMES;
    }
}
