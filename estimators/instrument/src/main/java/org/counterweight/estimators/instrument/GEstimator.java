package org.counterweight.estimators.instrument;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;

/** The mean of the effect e that solves {@code sum[(Y - D e) k u] = 0}. */
public final class GEstimator extends InstrumentModel {
    public GEstimator() {
        super(
                "iv-g",
                "G-estimation: the effect whose removal leaves the outcome unrelated to the instrument.",
                WorkingModel.INSTRUMENT,
                WorkingModel.EFFECT);
    }

    @Override
    Fit fit(ParametricSteps steps, Task task) {
        Expr contrast = steps.contrast();
        Expr treated = task.treatment().indicator();
        Parameter effect = steps.parameter(WorkingModel.EFFECT);
        // The equations invert compliance without modelling it, so a linear fit is there only to show where it is weak.
        Parameter line = Parameter.of("compliance", effect.design());
        Solution check =
                steps.solution().then(Equations.of(line, contrast.times(treated).minus(line.index()), line.design()));
        steps.solveNearly(Equations.of(
                effect,
                task.outcome()
                        .value()
                        .minus(treated.times(steps.effect(effect)))
                        .times(contrast),
                effect.design()));
        return new Compliance(check, line.index(), check.bind(line.index()))
                .addTo(steps.mean(steps.effect(effect)))
                .withDependenceOnZero("");
    }
}
