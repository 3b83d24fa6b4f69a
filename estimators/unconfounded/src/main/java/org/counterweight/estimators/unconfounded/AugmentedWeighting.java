package org.counterweight.estimators.unconfounded;

import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.Variation;

/** {@code mean[m1 - m0 + (2T-1) w (Y - m_T)]}, with inverse probability weights w and outcome predictions m. */
public final class AugmentedWeighting extends Estimator {
    public AugmentedWeighting() {
        super(Declaration.of(
                        "aipw",
                        "Augmented inverse probability weighting; it is doubly robust.",
                        Assumption.UNCONFOUNDED)
                .estimating(Estimand.ATE, Estimand.ATT, Estimand.ATC)
                .comparing(Comparison.MEANS)
                .offering(Variation.SCORES)
                .taking(WorkingModels.options()));
    }

    @Override
    public Fit fit(Task task) {
        return WorkingModels.fit(task).augmented(task, false);
    }
}
