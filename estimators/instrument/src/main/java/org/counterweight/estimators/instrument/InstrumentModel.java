package org.counterweight.estimators.instrument;

import java.util.List;
import org.counterweight.core.Input;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.MomentModel;

/** An estimator of the ATE from an instrument and parametric working models. */
abstract class InstrumentModel implements MomentModel {
    static final List<Input> INPUTS = List.of(Input.OUTCOME, Input.TREATMENT, Input.COVARIATES, Input.INSTRUMENT);

    private final String id;
    private final String summary;
    private final List<Option<?>> options;

    InstrumentModel(String id, String summary, WorkingModel... models) {
        this.id = id;
        this.summary = summary;
        this.options = WorkingModel.options(models);
    }

    abstract Fit fit(ParametricSteps steps, Task task);

    @Override
    public final Fit fit(Task task) {
        return fit(new ParametricSteps(task), task);
    }

    @Override
    public final String id() {
        return id;
    }

    @Override
    public final String summary() {
        return summary;
    }

    @Override
    public final List<Option<?>> options() {
        return options;
    }

    @Override
    public final List<Input> inputs() {
        return INPUTS;
    }

    @Override
    public boolean lacks(Feature feature, Settings settings) {
        return true;
    }
}
