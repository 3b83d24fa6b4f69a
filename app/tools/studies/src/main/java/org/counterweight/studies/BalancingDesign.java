package org.counterweight.studies;

import java.util.Arrays;
import java.util.List;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;

/** The design of Fan, Imai, Lee, Liu, Ning and Yang's section 5.1, with the scenarios of their tables 5.1 to 5.5. */
final class BalancingDesign extends NamedProvider implements SimulationDesign {
    private static final Option<String> SCENARIO = Option.choice(
            "scenario",
            "The scenario: which model is wrong for balancing; II is heteroskedastic for proxies.",
            "both-right",
            "wrong-propensity",
            "local",
            "wrong-outcome",
            "both-wrong");
    private static final Option<Double> BETA = Option.number(
                    "beta1", "How strongly x1 lowers the chance of treatment.", 0, 3)
            .withDefault("1");

    BalancingDesign() {
        super("balancing", "Outcome y, treatment t, covariates x1 to x4, and the true propensity.", SCENARIO, BETA);
    }

    @Override
    public Simulation configure(Choices choices) {
        String scenario = choices.get(SCENARIO);
        double beta = choices.get(BETA);
        boolean squared = scenario.equals("wrong-outcome") || scenario.equals("both-wrong");
        boolean transformed = scenario.equals("wrong-propensity") || scenario.equals("both-wrong");
        // X1 has mean 3 and variance 2.
        double effect = 27.4 * (squared ? 11 : 3);
        return new Simulation(
                summary(),
                effect,
                "--outcome y --treatment t --covariates x1,x2,x3,x4",
                (rows, seed) ->
                        Draws.table(List.of("y", "t", "x1", "x2", "x3", "x4", "propensity"), rows, seed, draws -> {
                            double[] x = {
                                3 + Math.sqrt(2) * draws.normal(), draws.normal(), draws.normal(), draws.normal()
                            };
                            double[] seen = transformed
                                    ? new double[] {
                                        StrictMath.exp(x[0] / 3),
                                        x[1] / (1 + StrictMath.exp(x[0])) + 10,
                                        x[0] * x[2] / 25 + 0.6,
                                        x[0] + x[3] + 20
                                    }
                                    : x;
                            double p = Draws.expit(-beta * seen[0] + 0.5 * seen[1] - 0.25 * seen[2] - 0.1 * seen[3]);
                            if (scenario.equals("local")) {
                                p *= StrictMath.exp(x[0] * x[0] / Math.sqrt(rows));
                                p = p >= 1 ? 0.95 : p;
                            }
                            double t = draws.bernoulli(p);
                            double[] f = Arrays.stream(x)
                                    .map(value -> squared ? value * value : value)
                                    .toArray();
                            double y = 200 + 27.4 * t * f[0] + 13.7 * (f[1] + f[2] + f[3]) + draws.normal();
                            return new double[] {y, t, x[0], x[1], x[2], x[3], p};
                        }));
    }
}
