package org.counterweight.estimators.unconfounded;

import java.util.List;
import org.counterweight.core.Estimand;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.StandardOptions;

/** Imai and Ratkovic's covariate balancing propensity score. The ATE is Horvitz-Thompson, and the ATT normalised. */
public final class BalancingPropensity implements MomentModel {
    private static final Option<Boolean> OVERIDENTIFIED =
            Option.flag("overidentified", "Add the likelihood's score to the balance equations, by two-step GMM.");

    @Override
    public String id() {
        return "cbps";
    }

    @Override
    public String summary() {
        return "A logistic propensity whose inverse weights balance the covariates between the arms.";
    }

    @Override
    public List<Estimand> estimands() {
        return Propensity.ESTIMANDS;
    }

    @Override
    public List<Option<?>> options() {
        return StandardOptions.termsAnd(OVERIDENTIFIED);
    }

    @Override
    public Fit fit(Task task) {
        return Propensity.balancing(task, task.terms(), task.settings().get(OVERIDENTIFIED))
                .effect(task, task.focalArm().isPresent());
    }
}
