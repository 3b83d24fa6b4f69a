package org.counterweight.estimators.instrument;

import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;

/** An estimator of the ATE from an instrument and parametric working models. */
abstract class InstrumentModel extends Estimator {
    InstrumentModel(String id, String summary, WorkingModel... models) {
        super(Declaration.of(id, summary, Assumption.INSTRUMENT)
                .from(Input.OUTCOME, Input.TREATMENT, Input.COVARIATES, Input.INSTRUMENT)
                .taking(WorkingModel.options(models)));
    }

    abstract Fit fit(ParametricSteps steps, Task task);

    @Override
    public final Fit fit(Task task) {
        return fit(new ParametricSteps(task), task);
    }
}
