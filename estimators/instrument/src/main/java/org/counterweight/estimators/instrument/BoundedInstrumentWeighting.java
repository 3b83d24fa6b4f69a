package org.counterweight.estimators.instrument;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;

/** The mean of the effect e that solves {@code sum[(k Y / d - e) u] = 0}. */
public final class BoundedInstrumentWeighting extends InstrumentModel {
    public BoundedInstrumentWeighting() {
        super(
                "iv-bounded-ipw",
                "Inverse weighting through a model of the effect, which keeps a risk difference in range.",
                WorkingModel.INSTRUMENT,
                WorkingModel.COMPLIANCE,
                WorkingModel.EFFECT);
    }

    @Override
    Fit fit(ParametricSteps steps, Task task) {
        Compliance compliance = steps.weightedCompliance();
        Expr response = steps.contrast().times(task.outcome().value()).dividedBy(compliance.value());
        Parameter effect = steps.parameter(WorkingModel.EFFECT);
        Failure failure = new Failure(
                        "No effect in the outcome's range fits the weighted outcomes",
                        "Compliance is likely near zero in some rows.")
                .asExtremeOf("weak-compliance");
        steps.solve(
                steps.isBounded()
                        ? Compliance.tanhRegression(effect, response).failingWith(failure)
                        : Equations.of(effect, response.minus(effect.index()), effect.design())
                                .failingWith(failure));
        return compliance.addTo(steps.mean(steps.effect(effect))).withDependenceOnZero("");
    }
}
