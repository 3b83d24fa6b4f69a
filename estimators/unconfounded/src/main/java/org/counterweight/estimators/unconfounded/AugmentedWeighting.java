package org.counterweight.estimators.unconfounded;

import java.util.List;
import org.counterweight.core.Estimand;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.MomentModel;

/** {@code mean[m1 - m0 + (2T-1) w (Y - m_T)]}, with inverse probability weights w and outcome predictions m. */
public final class AugmentedWeighting implements MomentModel {
    @Override
    public String id() {
        return "aipw";
    }

    @Override
    public String summary() {
        return "Augmented inverse probability weighting; it is doubly robust.";
    }

    @Override
    public List<Estimand> estimands() {
        return Propensity.ESTIMANDS;
    }

    @Override
    public List<Option<?>> options() {
        return WorkingModels.options();
    }

    @Override
    public Fit fit(Task task) {
        return WorkingModels.fit(task).augmented(task, false);
    }

    @Override
    public boolean lacks(Feature feature, Settings settings) {
        return feature == Feature.WEIGHTED_OUTCOMES;
    }
}
