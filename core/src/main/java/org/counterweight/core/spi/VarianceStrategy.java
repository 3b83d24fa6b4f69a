package org.counterweight.core.spi;

import java.util.Optional;
import org.counterweight.core.internal.Uncertainty;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.Inference;

/** Turns a fit into a standard error, intervals and a p-value. It works through {@link Solution}, so it serves any model. */
public interface VarianceStrategy extends Provider {
    /**
     * Returns the inference for the fit's target.
     *
     * @throws org.counterweight.core.InputException if the strategy does not apply to this fit
     */
    Inference infer(Fit fit, Task task);

    /**
     * Returns how it judges any of the fit's targets. The engine then asks that in place of {@link #infer}. Without one, curves and joint tests
     * are the sandwich's.
     */
    default Optional<Uncertainty> uncertainty(Fit fit, Task task) {
        return Optional.empty();
    }

    /**
     * Refuses, before any data are read, a call that it cannot serve.
     *
     * @throws org.counterweight.core.InputException with the reason
     */
    default void prepare(Settings settings) {}

    /** Returns whether it allows for a complication. A call with one that it does not is refused. */
    default boolean allows(Complication complication) {
        return false;
    }

    /** What a variance may have to allow for, beyond weights and one set of clusters. */
    enum Complication {
        /** Strata, or two sets of clusters. {@link Solution#covariance} allows for them. */
        COMPLEX_DESIGN,
        /** A {@link Stage} that changes the fit. Working through the solution and the targets alone allows for it. */
        STAGES,
        /** Few clusters or units, even one in an arm. Under other strategies, few are warned of, and an arm in one cluster is refused. */
        FEW_CLUSTERS
    }
}
