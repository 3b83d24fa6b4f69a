package org.counterweight.studies;

import java.util.List;
import java.util.Map;
import org.counterweight.core.Estimand;
import org.counterweight.core.plugin.NamedProvider;

/** An instrument, take-up, an effect and an outcome that all depend on thresholds, kinks and products, among idle covariates. */
final class TangledDesign extends NamedProvider implements SimulationDesign {
    private static final List<String> COLUMNS =
            List.of("y", "d", "z", "a", "b", "c", "e", "r", "s", "idle1", "idle2", "idle3", "idle4", "idle5", "idle6");

    TangledDesign() {
        super(
                "tangled",
                "Outcome y, treatment d, instrument z, and twelve covariates, of which six act through thresholds, kinks and products.");
    }

    @Override
    public Simulation configure(Choices choices) {
        return new Simulation(
                summary(),
                1,
                "--outcome y --treatment d --instrument z --covariates "
                        + String.join(",", COLUMNS.subList(3, COLUMNS.size())),
                (rows, seed) -> Draws.table(COLUMNS, rows, seed, TangledDesign::row),
                Map.of(Estimand.LATE, late()));
    }

    private static double[] row(Draws draws) {
        double a = draws.normal();
        double b = draws.normal();
        double c = draws.normal();
        double e = draws.normal();
        double r = draws.exponential();
        double s = draws.bernoulli(0.3);
        double confounder = draws.sign();
        double high = a > 0.5 ? 1 : 0;
        double z =
                draws.bernoulli(Draws.expit(-0.4 + 0.9 * high - 0.6 * Math.abs(b) + 0.5 * Math.sqrt(r) + 0.5 * c * s));
        double d = draws.bernoulli(0.16 + z * compliance(b, e) + 0.15 * confounder);
        double y = 2 * high
                - 1.5 * Math.abs(b)
                + StrictMath.sin(2 * e)
                + StrictMath.log1p(r)
                + c * s
                + d * effect(b, e)
                + 1.5 * confounder * Draws.expit(c - 2 * e)
                + 0.5 * draws.normal();
        return new double[] {
            y,
            d,
            z,
            a,
            b,
            c,
            e,
            r,
            s,
            draws.normal(),
            draws.normal(),
            draws.exponential(),
            draws.bernoulli(0.3),
            draws.bernoulli(0.3),
            draws.bernoulli(0.3)
        };
    }

    private static double compliance(double b, double e) {
        return 0.15 + 0.53 * Draws.expit(3 * Math.abs(b) + (e > 0 ? 2 : 0) - 3.1);
    }

    private static double effect(double b, double e) {
        return 0.6 - Math.sqrt(2 / Math.PI) + Math.abs(b) + (e > 0 ? 0.8 : 0);
    }

    /** Returns the mean effect weighted by compliance, by the midpoint rule in b and on either side of e's threshold. */
    private static double late() {
        double effects = 0;
        double compliers = 0;
        for (int i = 0; i < 4000; i++) {
            double b = (i + 0.5) / 500;
            for (int e = -1; e <= 1; e += 2) {
                double mass = StrictMath.exp(-b * b / 2) * compliance(b, e);
                effects += mass * effect(b, e);
                compliers += mass;
            }
        }
        return effects / compliers;
    }
}
