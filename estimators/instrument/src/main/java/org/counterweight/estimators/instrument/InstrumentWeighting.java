package org.counterweight.estimators.instrument;

import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;

/** {@code mean[k Y / d]}, where d solves {@code sum[(D k - d) u] = 0}. */
public final class InstrumentWeighting extends InstrumentModel {
    public InstrumentWeighting() {
        super(
                "iv-ipw",
                "Weights by the instrument's logistic propensity, and divides by compliance.",
                WorkingModel.INSTRUMENT,
                WorkingModel.COMPLIANCE);
    }

    @Override
    Fit fit(ParametricSteps steps, Task task) {
        return steps.meanOver(
                        steps.weightedCompliance(),
                        steps.contrast().times(task.outcome().value()))
                .withDependenceOnZero("");
    }
}
