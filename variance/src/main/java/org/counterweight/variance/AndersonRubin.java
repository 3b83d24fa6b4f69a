package org.counterweight.variance;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Remedy;
import org.counterweight.core.internal.RatioTest;
import org.counterweight.core.internal.Uncertainty;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.Inference;
import org.counterweight.core.spi.VarianceStrategy;

/** The effects that pass the {@link RatioTest}, which holds its level however weak the instrument. The standard error is the sandwich's. */
public final class AndersonRubin extends NamedProvider implements VarianceStrategy {
    public AndersonRubin() {
        super(
                "anderson-rubin",
                "A confidence set for the LATE or 2SLS that is valid with a weak instrument; it may be unbounded.");
    }

    @Override
    public List<Remedy> remedies(String code, Settings settings) {
        // With further confounded regressors, the effect is no ratio.
        return code.equals("weak-instrument")
                        && settings.coding(Input.of("endogenous", "", Input.Coding.NUMBER))
                                .isEmpty()
                ? List.of(remedy(settings).and("estimand", Estimand.LATE.id()).andWithout("scale"))
                : List.of();
    }

    /** With an instrument of two levels, the default interval for the LATE is such a set already. */
    private Remedy remedy(Settings settings) {
        String purpose = "gives a set that stays valid";
        return settings.coding(Input.INSTRUMENT).equals(Optional.of(Input.Coding.ARMS))
                ? new Remedy(Map.of(), List.of("variance"), purpose)
                : Remedy.of("variance", id(), purpose);
    }

    @Override
    public void prepare(Settings settings) {
        if (settings.coding(Input.INSTRUMENT).isEmpty()) {
            throw new InputException(
                            "--variance " + id() + " applies only to a reduced form over a first stage. Leave it out.")
                    .with(Remedy.leavingOut("variance"));
        }
    }

    @Override
    public boolean allows(Complication complication) {
        return complication != Complication.FEW_CLUSTERS;
    }

    @Override
    public Inference infer(Fit fit, Task task) {
        RatioTest test = RatioTest.of(fit, Uncertainty.SANDWICH)
                .orElseThrow(() -> new InputException("--variance " + id()
                                + " applies only to a reduced form over a first stage. Leave it out.")
                        .with(
                                Remedy.leavingOut("variance"),
                                Remedy.of("estimand", Estimand.LATE.id(), "is one")
                                        .andWithout("scale")));
        return new Inversion(
                test, Inference.normal(fit.estimate(), fit.solution().covariance(fit.targets())));
    }
}
