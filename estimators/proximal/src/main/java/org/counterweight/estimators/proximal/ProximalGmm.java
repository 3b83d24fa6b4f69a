package org.counterweight.estimators.proximal;

import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** Ai and Shan's estimator: the bridge and the effect together, by two-step GMM on a growing set of test functions. */
public final class ProximalGmm extends Estimator {
    private static final Option<String> SELECTION =
            Option.choice(StandardOptions.SELECTION.name(), StandardOptions.SELECTION.help(), "auto", "search");

    public ProximalGmm() {
        super(Proxies.declaration(
                        "proximal-gmm",
                        "Fits a bridge from proxies of the confounder efficiently, with a data-driven number of moments.")
                .taking(MomentChoice.options(settings -> true, ""))
                .taking(
                        SELECTION
                                .withDefaultFrom(StandardOptions::defaultSelection)
                                .onlyIf(StandardOptions::isAutomatic, "with --degree auto"),
                        Proxies.BRIDGE.withDefaultFrom(
                                settings -> StandardOptions.searches(settings) ? FoundBridge.ID : AdditiveBridge.ID)));
    }

    @Override
    public Fit fit(Task task) {
        Proxies proxies = new Proxies(task);
        if (StandardOptions.searches(task.settings())) {
            return new BridgeChoice(task, proxies).fit();
        }
        MomentChoice moments = MomentChoice.of(task, proxies);
        return described(
                proxies,
                moments,
                OutcomeBridge.efficient(task, proxies, moments.tests().design()));
    }

    static Fit described(Proxies proxies, MomentChoice moments, OutcomeBridge bridge) {
        Fit fit = moments.addTo(proxies.describe(bridge.asFit()));
        // Exactly identified equations hold, which leaves nothing to test.
        return moments.tests().size() > bridge.coefficients().size()
                ? fit
                : fit.withStatistic("hansen-j", 0).withStatistic("hansen-j-df", 0);
    }
}
