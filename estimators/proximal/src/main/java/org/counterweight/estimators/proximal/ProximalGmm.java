package org.counterweight.estimators.proximal;

import java.util.List;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.MomentModel;

/** Ai and Shan's estimator: the bridge and the effect together, by two-step GMM on a growing set of test functions. */
public final class ProximalGmm implements MomentModel {
    @Override
    public String id() {
        return "proximal-gmm";
    }

    @Override
    public String summary() {
        return "Fits a bridge from proxies of the confounder efficiently, with a data-driven number of moments.";
    }

    @Override
    public List<Input> inputs() {
        return Proxies.INPUTS;
    }

    @Override
    public List<Option<?>> options() {
        return Stream.concat(Stream.of(Proxies.BRIDGE), MomentChoice.options(settings -> true, "").stream())
                .toList();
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

    @Override
    public boolean lacks(Feature feature, Settings settings) {
        return feature == Feature.WEIGHTED_OUTCOMES;
    }
}
