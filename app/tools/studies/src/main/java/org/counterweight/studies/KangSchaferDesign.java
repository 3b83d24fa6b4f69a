package org.counterweight.studies;

import java.util.List;
import org.counterweight.core.plugin.NamedProvider;

/** Kang and Schafer's design: both models are linear in four normals, of which only transformations are seen. */
final class KangSchaferDesign extends NamedProvider implements SimulationDesign {
    KangSchaferDesign() {
        super("kang-schafer", "Outcome y, treatment t, and covariates x1 to x4 in which neither is linear.");
    }

    @Override
    public Simulation configure(Choices choices) {
        return new Simulation(
                        summary(),
                        0,
                        "--outcome y --treatment t --covariates x1,x2,x3,x4",
                        (rows, seed) -> Draws.table(List.of("y", "t", "x1", "x2", "x3", "x4"), rows, seed, draws -> {
                            double[] z = {draws.normal(), draws.normal(), draws.normal(), draws.normal()};
                            return new double[] {
                                210 + 27.4 * z[0] + 13.7 * (z[1] + z[2] + z[3]) + draws.normal(),
                                draws.bernoulli(Draws.expit(-z[0] + 0.5 * z[1] - 0.25 * z[2] - 0.1 * z[3])),
                                StrictMath.exp(z[0] / 2),
                                z[1] / (1 + StrictMath.exp(z[0])) + 10,
                                StrictMath.pow(z[0] * z[2] / 25 + 0.6, 3),
                                StrictMath.pow(z[1] + z[3] + 20, 2)
                            };
                        }))
                .withConstantEffect();
    }
}
