package org.counterweight.studies;

import java.util.List;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;

/**
 * The design of Ai and Shan's section 6.1. Scenario II has standard deviations {@code 1 / (0.3 + x^2)} for W and
 * {@code 1 / (0.5 + 0.5 x^2)} for Y, which give their table 1; the printed ones do not.
 */
final class ProxiesDesign extends NamedProvider implements SimulationDesign {
    private static final Option<String> SCENARIO =
            Option.choice("scenario", "The scenario; for proxies, II is heteroskedastic.", "I", "II");

    ProxiesDesign() {
        super(
                "proxies",
                "Outcome y, treatment a, its proxy z, outcome proxy w, covariate x, and rootz for a wrong model to use.",
                SCENARIO);
    }

    @Override
    public Simulation configure(Choices choices) {
        boolean uneven = choices.get(SCENARIO).equals("II");
        return new Simulation(
                        summary(),
                        0.5,
                        "--outcome y --treatment a --treatment-proxies z --outcome-proxies w --covariates x",
                        (rows, seed) -> Draws.table(List.of("y", "a", "z", "w", "x", "rootz"), rows, seed, draws -> {
                            double x = draws.normal();
                            double confounder = draws.normal();
                            double a = draws.bernoulli(Draws.expit(-0.1 + 0.5 * x + 0.5 * confounder));
                            double z = 0.5 + a + 0.5 * x + confounder + draws.normal();
                            double w = 1 - x + confounder + draws.normal() / (uneven ? 0.3 + x * x : 1);
                            double y = 1
                                    + 0.5 * a
                                    + 0.5 * w
                                    + x
                                    + confounder
                                    + draws.normal() / (uneven ? 0.5 + 0.5 * x * x : 1);
                            return new double[] {y, a, z, w, x, Math.sqrt(Math.abs(z)) + 1};
                        }))
                .withConstantEffect();
    }
}
