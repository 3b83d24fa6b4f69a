package org.counterweight.estimators.instrument;

import java.util.ArrayList;
import java.util.List;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Summary;

/** The mean of the effect e that solves {@code sum[r / d] = 0} and {@code sum[r u] = 0} for the centred terms u. */
public final class BoundedMultiplyRobust extends InstrumentModel {
    public BoundedMultiplyRobust() {
        super(
                "iv-bounded-mr",
                "Multiply robust through a model of the effect, which keeps a risk difference in range.",
                WorkingModel.values());
    }

    @Override
    Fit fit(ParametricSteps steps, Task task) {
        Baselines baselines = Baselines.fit(steps);
        Compliance compliance = baselines.robustCompliance(steps);
        Parameter effect = steps.parameter(WorkingModel.EFFECT);
        Expr residual = baselines.residual(steps, effect);
        List<Moment> moments = new ArrayList<>(List.of(Moment.of(residual.dividedBy(compliance.value()))));
        Design others = effect.design().slice(1, effect.size());
        if (others.size() > 0) {
            List<Summary> spreads = task.sample().summarise(others.terms());
            moments.add(new Moment(
                    residual,
                    others.map(term ->
                            term.minus(spreads.get(others.terms().indexOf(term)).mean()))));
        }
        steps.solveNearly(
                Equations.of(List.of(effect), moments).startingAt(Baselines.copy(steps, baselines.effect(), effect)));
        return compliance.addTo(steps.mean(steps.effect(effect)));
    }
}
