package org.counterweight.estimators.instrument;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;

/** {@code mean[r / d + e]}, where e solves {@code sum[r u] = 0}; see {@link Baselines} for r and d. */
public final class InstrumentMultiplyRobust extends InstrumentModel {
    public InstrumentMultiplyRobust() {
        super("iv-mr", "Consistent if any one of three sets of working models is right.", WorkingModel.values());
    }

    @Override
    Fit fit(ParametricSteps steps, Task task) {
        Baselines baselines = Baselines.fit(steps);
        Compliance compliance = baselines.robustCompliance(steps);
        Parameter effect = steps.parameter(WorkingModel.EFFECT);
        Expr residual = baselines.residual(steps, effect);
        steps.solveNearly(Equations.of(effect, residual, effect.design())
                .startingAt(Baselines.copy(steps, baselines.effect(), effect)));
        return steps.meanOver(compliance, residual.plus(steps.effect(effect).times(compliance.value())));
    }
}
