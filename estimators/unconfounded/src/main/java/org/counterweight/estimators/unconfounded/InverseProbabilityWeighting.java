package org.counterweight.estimators.unconfounded;

import java.util.List;
import org.counterweight.core.Estimand;
import org.counterweight.core.Remedy;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.MomentModel;

/** Weights each row by the inverse of its chance of the treatment that it had. */
public final class InverseProbabilityWeighting implements MomentModel {
    private static final Option<Boolean> RAW =
            Option.flag("no-normalize", "Divide by the sample's size, not each arm's total weight: Horvitz-Thompson.");

    @Override
    public String id() {
        return "ipw";
    }

    @Override
    public String summary() {
        return "Inverse probability weighting, with a logistic or known propensity.";
    }

    @Override
    public List<Estimand> estimands() {
        return List.of(Estimand.ATE, Estimand.ATT, Estimand.ATC, Estimand.ATO);
    }

    @Override
    public List<Option<?>> options() {
        return Propensity.optionsWith(RAW.onlyIf(
                settings -> settings.quantity() != Estimand.ATO,
                "to the ATE, ATT and ATC, as overlap weights have no known total"));
    }

    @Override
    public List<Remedy> remedies(String code, Settings settings) {
        return code.equals("poor-overlap")
                ? List.of(Remedy.of("estimand", Estimand.ATO.id(), "weights toward the rows that overlap")
                        .and("estimator", id()))
                : List.of();
    }

    @Override
    public Fit fit(Task task) {
        return Propensity.given(task)
                .orElseGet(() -> Propensity.logistic(task, task.terms()))
                .effect(task, !task.settings().find(RAW).orElse(false));
    }

    @Override
    public boolean lacks(Feature feature, Settings settings) {
        return feature == Feature.WEIGHTED_OUTCOMES && settings.find(RAW).orElse(false);
    }
}
