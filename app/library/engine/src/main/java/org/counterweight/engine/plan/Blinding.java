package org.counterweight.engine.plan;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Quantity.Measure;
import org.counterweight.core.Remedy;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.engine.plan.AnalysisRequest.Flag;

/** Refuses, for the weights alone, whatever would need an outcome. */
final class Blinding {
    private Blinding() {}

    static void require(MomentModel model, Settings settings, Optional<Measure> measure, AnalysisRequest call) {
        boolean dose = settings.coding(Input.TREATMENT).equals(Optional.of(Input.Coding.NUMBER))
                && !(settings.quantity() instanceof Estimand);
        boolean weighs =
                List.of(Comparison.WEIGHTED_ARMS, Comparison.WEIGHTED_COMPLIERS).contains(model.comparison(settings))
                        && settings.find(StandardOptions.LEARNERS).isEmpty()
                        && settings.coding(Input.OUTCOME_PROXIES).isEmpty();
        if (!weighs && !dose) {
            InputException refusal =
                    new InputException("Without an outcome, an estimator must only weight the rows, which " + model.id()
                            + " does not here. "
                            + (call.has(Flag.ESTIMATOR)
                                    ? "Leave out --estimator."
                                    : "Leave out the flags that chose it."));
            throw settings.coding(Input.INSTRUMENT).isPresent()
                    ? refusal.with(Remedy.of("estimand", Estimand.LATE.id(), "balances the instrument's arms"))
                    : refusal;
        }
        if (measure.isPresent() || call.options().containsKey(EngineOptions.VARIANCE.name())) {
            throw new InputException(
                    "This call asks about the outcome, and there is none. Give only what decides the weights.");
        }
    }
}
