package org.counterweight.engine.plan;

import java.util.Optional;
import org.counterweight.core.InputException;
import org.counterweight.core.Measure;
import org.counterweight.core.Remedy;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.SieveBasis;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.core.spi.Variation;
import org.counterweight.engine.install.Defaults;

/** Refuses to save a fit that will have no formula of each row's effect. */
final class Saving {
    private Saving() {}

    static void require(MomentModel model, Settings settings, Optional<Measure> measure) {
        if (measure.isPresent()) {
            throw new InputException("--save keeps each row's effect as a difference of means, so it cannot keep the "
                    + measure.get().description() + ". Leave it out.");
        }
        if (!model.variation(settings).contains(Variation.ROW_EFFECTS)) {
            throw new InputException(
                    "--save keeps each row's own effect, which " + model.id()
                            + " does not give here. The default estimator does, for a treatment of two levels, or for the ATE in the balanced form of an instrument.");
        }
        String usual = Defaults.of(StandardOptions.BASIS).orElseThrow();
        settings.find(StandardOptions.BASIS)
                .map(SieveBasis::id)
                .filter(id -> !id.equals(usual))
                .ifPresent(id -> {
                    throw new InputException("--save writes each term as a formula, which those of --basis " + id
                                    + " need not be. Leave out --basis.")
                            .with(Remedy.leavingOut(StandardOptions.BASIS.name()));
                });
    }
}
