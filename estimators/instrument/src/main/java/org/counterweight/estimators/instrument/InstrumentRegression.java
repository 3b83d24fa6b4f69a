package org.counterweight.estimators.instrument;

import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;

/** The mean of the effect e that the {@link Baselines}' likelihoods give. */
public final class InstrumentRegression extends InstrumentModel {
    public InstrumentRegression() {
        super(
                "iv-regression",
                "Maximum likelihood for the treatment and the outcome given the instrument.",
                WorkingModel.COMPLIANCE,
                WorkingModel.EFFECT,
                WorkingModel.TREATMENT_BASELINE,
                WorkingModel.OUTCOME_BASELINE);
    }

    @Override
    Fit fit(ParametricSteps steps, Task task) {
        Baselines baselines = Baselines.fit(steps);
        return Compliance.of(steps.solution(), baselines.compliance())
                .addTo(steps.mean(steps.effect(baselines.effect())));
    }
}
