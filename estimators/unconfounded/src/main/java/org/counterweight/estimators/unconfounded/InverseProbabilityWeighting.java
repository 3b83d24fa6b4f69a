package org.counterweight.estimators.unconfounded;

import java.util.List;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Remedy;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;

/** Weights each row by the inverse of its chance of the treatment that it had. */
public final class InverseProbabilityWeighting extends Estimator {
    private static final Option<Boolean> RAW =
            Option.flag("no-normalize", "Divide by the sample's size, not each arm's total weight: Horvitz-Thompson.");

    public InverseProbabilityWeighting() {
        super(Declaration.of(
                        "ipw",
                        "Inverse probability weighting, with a logistic or known propensity.",
                        Assumption.UNCONFOUNDED)
                .estimating(Estimand.ATE, Estimand.ATT, Estimand.ATC, Estimand.ATO)
                .taking(PropensityWeights.optionsWith(RAW.onlyIf(
                        settings -> settings.quantity() != Estimand.ATO,
                        "to the ATE, ATT and ATC, as overlap weights have no known total"))));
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
        return PropensityWeights.given(task)
                .orElseGet(() -> PropensityWeights.logistic(task, task.terms()))
                .effect(!task.settings().find(RAW).orElse(false));
    }

    @Override
    public Comparison comparison(Settings settings) {
        return settings.find(RAW).orElse(false) ? Comparison.MEANS : Comparison.WEIGHTED_ARMS;
    }
}
