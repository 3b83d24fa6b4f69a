package org.counterweight.variance;

import java.util.List;
import org.counterweight.core.InputException;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.result.Inference;
import org.counterweight.core.spi.VarianceStrategy;

/** The variance of a difference of weighted means whose weights are taken as given: Rostami and Saarela's equation 10. */
public final class WeightsOnly extends NamedProvider implements VarianceStrategy {
    public WeightsOnly() {
        super("weights-only", "Takes the weights as given. It ignores the balancing, so it is usually too large.");
    }

    @Override
    public Inference infer(Fit fit, Task task) {
        Weighting weighting = TreatmentWeights.require(id(), fit, task);
        ArmMeans means = ArmMeans.of(
                task.outcome(),
                new Weighting(weighting.arms(), fit.solution().bind(weighting.weight()), weighting.focal()));
        Solution fixed = task.solve(means.equations());
        if (Math.abs(fixed.value(means.difference()) - fit.estimate())
                > 1e-7 * task.outcome().summary().deviation()) {
            throw new InputException("--variance " + id()
                    + " applies only to a difference of weighted means, which this estimate is not. Leave it out.");
        }
        return Inference.normal(fit.estimate(), fixed.covariance(List.of(means.difference())));
    }

    @Override
    public boolean allows(Complication complication) {
        return complication == Complication.COMPLEX_DESIGN;
    }
}
