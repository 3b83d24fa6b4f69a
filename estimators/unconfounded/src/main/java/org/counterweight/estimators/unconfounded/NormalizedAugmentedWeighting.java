package org.counterweight.estimators.unconfounded;

import java.util.List;
import org.counterweight.core.Estimand;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.MomentModel;

/** {@link AugmentedWeighting} with each arm's residuals averaged over that arm's total weight. */
public final class NormalizedAugmentedWeighting implements MomentModel {
    @Override
    public String id() {
        return "normalized-aipw";
    }

    @Override
    public String summary() {
        return "Augmented weighting with weights normalised in each arm, which is steadier when some are large.";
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
        return WorkingModels.fit(task).augmented(task, true);
    }

    @Override
    public boolean lacks(Feature feature, Settings settings) {
        return feature == Feature.WEIGHTED_OUTCOMES;
    }
}
