package org.counterweight.estimators.proximal;

import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Estimator;

/** Ai and Shan's estimator: the bridge and the effect together, by two-step GMM on a growing set of test functions. */
public final class ProximalGmm extends Estimator {
    public ProximalGmm() {
        super(Proxies.declaration(
                        "proximal-gmm",
                        "Fits a bridge from proxies of the confounder efficiently, with a data-driven number of moments.")
                .taking(Proxies.BRIDGE)
                .taking(MomentChoice.options(settings -> true, "")));
    }

    @Override
    public Fit fit(Task task) {
        Proxies proxies = new Proxies(task);
        MomentChoice moments = MomentChoice.of(task, proxies);
        OutcomeBridge bridge =
                OutcomeBridge.efficient(task, proxies, moments.tests().design());
        Fit fit = moments.addTo(proxies.describe(bridge.asFit()));
        // Exactly identified equations hold, which leaves nothing to test.
        return moments.tests().size() > bridge.coefficients().size()
                ? fit
                : fit.withStatistic("hansen-j", 0).withStatistic("hansen-j-df", 0);
    }
}
