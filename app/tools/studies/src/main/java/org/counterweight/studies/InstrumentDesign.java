package org.counterweight.studies;

import java.util.List;
import org.counterweight.algebra.Keys;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.NamedProvider;

/** The design of Ai, Huang and Zhang's section 8, which is Wang and Tchetgen Tchetgen's. Compliance has both signs. */
final class InstrumentDesign extends NamedProvider implements SimulationDesign {
    private static final double CONFOUNDING = 0.1;

    InstrumentDesign() {
        super(
                "instrument",
                "Binary outcome y, treatment d and instrument z, covariate x, and noise for a wrong model to use.");
    }

    @Override
    public Simulation configure(Choices choices) {
        // The mean of tanh(0.1 + 0.5x) over (-1, -0.5) and (0.5, 1).
        double effect = integral(1) - integral(0.5) + integral(-0.5) - integral(-1);
        return new Simulation(
                summary(), effect, "--outcome y --treatment d --instrument z --covariates x", InstrumentDesign::draw);
    }

    private static double integral(double x) {
        return 2 * StrictMath.log(StrictMath.cosh(0.1 + 0.5 * x));
    }

    private static Table draw(int rows, long seed) {
        Table table = Draws.table(List.of("y", "d", "z", "x"), rows, seed, draws -> {
            double x = draws.sign() * draws.uniform(0.5, 1);
            double confounder = CONFOUNDING * draws.sign();
            double z = draws.bernoulli(Draws.expit(0.1 - 0.5 * x));
            double compliance = StrictMath.tanh(-0.5 * x);
            double intent = compliance * StrictMath.tanh(0.1 + 0.5 * x);
            double d =
                    draws.bernoulli(baselineRisk(compliance, StrictMath.exp(-0.5 + x)) + z * compliance + confounder);
            double y = draws.bernoulli(baselineRisk(intent, StrictMath.exp(-x)) + z * intent + confounder);
            return new double[] {y, d, z, x};
        });
        Table noise = Draws.table(List.of("noise"), rows, Keys.derive(seed, 0), draws -> new double[] {draws.normal()});
        return table.with("noise", noise.column("noise"));
    }

    /** Returns the risk p for which p and p + difference have the given product of odds. */
    static double baselineRisk(double difference, double oddsProduct) {
        double b = oddsProduct * (2 - difference) + difference;
        double c = oddsProduct * (1 - difference);
        return 2 * c / (b + Math.sqrt(b * b + 4 * c * (1 - oddsProduct)));
    }
}
