package org.counterweight.variance;

import java.util.Optional;
import org.counterweight.core.internal.Uncertainty;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Inference;
import org.counterweight.core.spi.VarianceStrategy;

/** A strategy whose intervals are {@link SmallSample}'s. It only says how the covariance is measured. */
abstract class SmallSampleStrategy extends NamedProvider implements VarianceStrategy {
    SmallSampleStrategy(String id, String summary, Option<?>... options) {
        super(id, summary, options);
    }

    abstract Gauge gauge(Fit fit, Task task, Sides sides);

    @Override
    public final Optional<Uncertainty> uncertainty(Fit fit, Task task) {
        Sides sides = Sides.of(fit, task);
        return Optional.of(new SmallSample(fit, task, sides, gauge(fit, task, sides)));
    }

    @Override
    public final Inference infer(Fit fit, Task task) {
        Uncertainty uncertainty = uncertainty(fit, task).orElseThrow();
        return uncertainty.headline(uncertainty.of(fit.solution(), fit.targets()));
    }
}
