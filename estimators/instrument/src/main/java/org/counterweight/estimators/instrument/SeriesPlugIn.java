package org.counterweight.estimators.instrument;

import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Summary;

/** {@code mean[k Y / d]}, with d the difference of logistic regressions of the treatment in the instrument's arms. */
public final class SeriesPlugIn extends InstrumentModel {
    public SeriesPlugIn() {
        super(
                "iv-series",
                "Plugs in series logits of the instrument, and of the treatment in each of its arms.",
                WorkingModel.INSTRUMENT,
                WorkingModel.COMPLIANCE);
    }

    @Override
    Fit fit(ParametricSteps steps, Task task) {
        Expr numerator = steps.contrast().times(task.outcome().value());
        Expr compliance = uptake(steps, task, task.instrument().treated())
                .minus(uptake(steps, task, task.instrument().control()));
        return steps.meanOver(new Compliance(steps.solution(), compliance, compliance), numerator)
                .withDependenceOnZero("");
    }

    private static Expr uptake(ParametricSteps steps, Task task, Arm arm) {
        Expr treated = task.treatment().indicator();
        Summary seen =
                task.sample().where(arm.indicator()).summarise(List.of(treated)).get(0);
        if (seen.isConstant()) {
            return Expr.constant(seen.min());
        }
        Parameter logit = steps.parameter(WorkingModel.COMPLIANCE);
        steps.solve(Maximisation.logistic(logit, treated.when(arm.indicator()))
                .over(arm.indicator())
                .failingWith(new Failure(
                        "The treatment cannot be predicted among " + arm.description(), "Use fewer covariates.")));
        return logit.index().expit();
    }
}
