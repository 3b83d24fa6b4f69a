package org.counterweight.variance;

import java.util.Optional;
import org.counterweight.core.internal.Uncertainty;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.result.Inference;
import org.counterweight.core.spi.VarianceStrategy;

/** The sum of squared influence values of the stacked equations, with no degrees-of-freedom factor. */
public final class Sandwich extends NamedProvider implements VarianceStrategy {
    public Sandwich() {
        super("sandwich", "The robust variance of all steps' equations together, so that estimated weights count.");
    }

    @Override
    public Inference infer(Fit fit, Task task) {
        return Inference.normal(fit.estimate(), fit.solution().covariance(fit.targets()));
    }

    @Override
    public boolean allows(Complication complication) {
        return complication != Complication.FEW_CLUSTERS;
    }

    @Override
    public Optional<Uncertainty> uncertainty(Fit fit, Task task) {
        return Optional.of(Uncertainty.SANDWICH);
    }
}
