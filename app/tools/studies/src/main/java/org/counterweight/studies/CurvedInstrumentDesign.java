package org.counterweight.studies;

import java.util.List;
import java.util.Map;
import org.counterweight.core.Estimand;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.NamedProvider;

/** A design in which the instrument's propensity and the outcome both curve in x, so main effects alone are biased. */
final class CurvedInstrumentDesign extends NamedProvider implements SimulationDesign {
    /** The mean of 1 + x, weighted by compliance. */
    private static final double LATE = 1 + (0.05 / 3) / (0.5 - 0.25 / 3);

    CurvedInstrumentDesign() {
        super("curved-instrument", "Continuous outcome y, treatment d and instrument z; z and y both curve in x.");
    }

    @Override
    public Simulation configure(Choices choices) {
        return new Simulation(
                summary(),
                1,
                "--outcome y --treatment d --instrument z --covariates x",
                CurvedInstrumentDesign::draw,
                Map.of(Estimand.LATE, LATE));
    }

    private static Table draw(int rows, long seed) {
        return Draws.table(List.of("y", "d", "z", "x"), rows, seed, draws -> {
            double x = draws.uniform(-1, 1);
            double confounder = draws.sign();
            double z = draws.bernoulli(Draws.expit(-0.5 + 0.3 * x + 1.5 * x * x));
            double d = draws.bernoulli(0.2 + z * (0.5 + 0.05 * x - 0.25 * x * x) + 0.1 * confounder);
            double y = d * (1 + x) + 2 * x * x + StrictMath.sin(2 * x) + confounder + 0.5 * draws.normal();
            return new double[] {y, d, z, x};
        });
    }
}
