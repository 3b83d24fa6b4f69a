package org.counterweight.estimators.proximal;

import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Estimator;

/** The bridge that solves {@code sum[(Y - h) (1, X, Z, A)] = 0}: two-stage least squares with Z as instruments for W. */
public final class ProximalLeastSquares extends Estimator {
    public ProximalLeastSquares() {
        super(Proxies.declaration(
                        "proximal-2sls",
                        "Two-stage least squares with the treatment proxies as instruments for the outcome proxies.")
                .taking(Proxies.BRIDGE));
    }

    @Override
    public Fit fit(Task task) {
        Proxies proxies = new Proxies(task);
        OutcomeBridge bridge = OutcomeBridge.inOneStep(task, proxies, proxies.leastTests());
        return proxies.describe(bridge.asFit());
    }
}
