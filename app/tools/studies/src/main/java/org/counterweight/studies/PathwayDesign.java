package org.counterweight.studies;

import java.util.List;
import org.counterweight.core.plugin.NamedProvider;

/** A treatment that works partly through a mediator. The treatment raises m by 0.6, and under treatment a unit of m adds 0.7 to y. */
final class PathwayDesign extends NamedProvider implements SimulationDesign {
    PathwayDesign() {
        super(
                "pathway",
                "Outcome y, treatment t, mediator m, and covariates x1 and x2. The true effect is the indirect one.");
    }

    @Override
    public Simulation configure(Choices choices) {
        return new Simulation(
                summary(),
                0.6 * 0.7,
                "--outcome y --treatment t --mediators m --covariates x1,x2",
                (rows, seed) -> Draws.table(List.of("y", "t", "m", "x1", "x2"), rows, seed, draws -> {
                    double x1 = draws.normal();
                    double x2 = draws.normal();
                    double t = draws.bernoulli(Draws.expit(0.5 * x1 - 0.3 * x2));
                    double m = 0.6 * t + 0.5 * x1 + 0.3 * x2 + draws.normal();
                    return new double[] {0.5 * t + (0.5 + 0.2 * t) * m + x1 - 0.5 * x2 + draws.normal(), t, m, x1, x2};
                }));
    }
}
