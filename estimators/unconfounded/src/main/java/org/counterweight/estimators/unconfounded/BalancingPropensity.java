package org.counterweight.estimators.unconfounded;

import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** Imai and Ratkovic's covariate balancing propensity score. The ATE is Horvitz-Thompson, and the ATT normalised. */
public final class BalancingPropensity extends Estimator {
    private static final Option<Boolean> OVERIDENTIFIED =
            Option.flag("overidentified", "Add the likelihood's score to the balance equations, by two-step GMM.");

    public BalancingPropensity() {
        super(Declaration.of(
                        "cbps",
                        "A logistic propensity whose inverse weights balance the covariates between the arms.",
                        Assumption.UNCONFOUNDED)
                .estimating(Estimand.ATE, Estimand.ATT, Estimand.ATC)
                .comparing(Comparison.WEIGHTED_ARMS)
                .taking(StandardOptions.termsAnd(OVERIDENTIFIED)));
    }

    @Override
    public Fit fit(Task task) {
        return PropensityWeights.balancing(task, task.terms(), task.settings().get(OVERIDENTIFIED))
                .effect(task.focalArm().isPresent());
    }
}
