package org.counterweight.variance;

import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;

/** The default: the sandwich in large samples, corrected where few rows, clusters or events carry the answer. */
public final class Corrected extends SmallSampleStrategy {
    public Corrected() {
        super(
                "corrected",
                "The sandwich, corrected so that the interval holds with few rows, clusters or events, and with a weak instrument.");
    }

    @Override
    Gauge gauge(Fit fit, Task task, Sides sides) {
        return fit.solution().sample().cluster().isPresent()
                ? new OneStep(fit, task, sides)
                : new IndependentRows(fit, task, sides);
    }

    @Override
    public boolean allows(Complication complication) {
        return true;
    }
}
