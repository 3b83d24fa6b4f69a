package org.counterweight.engine.plan;

import java.util.Optional;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.VarianceStrategy;

/** The option that the engine adds to every estimator's. */
public final class EngineOptions {
    public static final Option<VarianceStrategy> VARIANCE =
            Option.provider("variance", "How the standard error is computed.", VarianceStrategy.class);

    private EngineOptions() {}

    /** Returns it for one estimator, which may have a standard error of its own. */
    static Option<?> variance(MomentModel model, Optional<String> asked) {
        return model.ownVariance()
                .<Option<?>>map(own -> Option.choice(VARIANCE.name(), "", own))
                .orElse(asked.map(VARIANCE::withDefault).orElse(VARIANCE));
    }
}
