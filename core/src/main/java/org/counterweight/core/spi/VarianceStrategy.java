package org.counterweight.core.spi;

import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.result.Inference;

/** Turns a fit into a standard error, intervals and a p-value. It works through {@link Solution}, so it serves any model. */
public interface VarianceStrategy extends Provider {
    /**
     * Returns the inference for the fit's target.
     *
     * @throws org.counterweight.core.InputException if the strategy does not apply to this fit
     */
    Inference infer(Fit fit, Task task);
}
