package org.counterweight.estimators.unconfounded;

import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.Variation;

/** {@link AugmentedWeighting} with each arm's residuals averaged over that arm's total weight. */
public final class NormalizedAugmentedWeighting extends Estimator {
    public NormalizedAugmentedWeighting() {
        super(Declaration.of(
                        "normalized-aipw",
                        "Augmented weighting with weights normalised in each arm, which is steadier when some are large.",
                        Assumption.UNCONFOUNDED)
                .estimating(Estimand.ATE, Estimand.ATT, Estimand.ATC)
                .comparing(Comparison.MEANS)
                .offering(Variation.SCORES)
                .taking(WorkingModels.options()));
    }

    @Override
    public Fit fit(Task task) {
        return WorkingModels.fit(task).augmented(task, true);
    }
}
