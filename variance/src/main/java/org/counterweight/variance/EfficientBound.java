package org.counterweight.variance;

import java.util.List;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.result.Inference;
import org.counterweight.core.spi.VarianceStrategy;

/**
 * The plug-in of the semiparametric efficiency bound: the variance of {@code (2T-1) w (Y - m_T) + m_1 - m_0}, with the
 * fit's weights w and outcome model m. It is right if both are.
 */
public final class EfficientBound extends NamedProvider implements VarianceStrategy {
    public EfficientBound() {
        super(
                "efficient-bound",
                "The semiparametric bound, plugged in; it needs the propensity and outcome models both to be right.");
    }

    @Override
    public Inference infer(Fit fit, Task task) {
        if (task.settings().quantity() == Estimand.ATO) {
            throw new InputException("--variance " + id()
                    + " does not allow for a population that the fitted propensity defines. Leave it out.");
        }
        Weighting weighting = TreatmentWeights.require(id(), fit, task);
        OutcomeModel model = fit.outcomeModel()
                .orElseThrow(() -> TreatmentWeights.refusal(id()))
                .map(fit.solution()::bind);
        Expr target = weighting.target();
        Expr residual = task.outcome().value().minus(model.observed(task.treatment()));
        Expr influence = fit.representer()
                .orElseThrow()
                .times(1.0 / task.sample().size())
                .times(residual)
                .plus(model.effect()
                        .minus(fit.estimate())
                        .when(target)
                        .times(1 / task.sample().sum(target)));
        return Inference.normal(fit.estimate(), task.sample().covariance(List.of(influence)));
    }

    @Override
    public boolean allows(Complication complication) {
        return complication == Complication.COMPLEX_DESIGN;
    }
}
