package org.counterweight.studies;

import java.util.List;
import org.counterweight.core.plugin.NamedProvider;

/** A treatment without any effect, under which those at high risk leave early, while among the controls they stay. */
final class UnevenFollowUpDesign extends NamedProvider implements SimulationDesign {
    UnevenFollowUpDesign() {
        super(
                "uneven-follow-up",
                "Outcome time with the event died, treatment t, and a covariate x on which censoring depends.");
    }

    @Override
    public Simulation configure(Choices choices) {
        return new Simulation(
                        summary(),
                        0,
                        "--outcome time --event died --horizon 5 --treatment t --covariates x",
                        (rows, seed) -> Draws.table(List.of("time", "died", "t", "x"), rows, seed, draws -> {
                            double x = draws.normal();
                            double treated = draws.bernoulli(Draws.expit(0.5 * x));
                            double event = draws.exponential() / (0.1 * StrictMath.exp(0.8 * x));
                            double leaves = draws.exponential() / (0.08 * StrictMath.exp(0.7 * x * (2 * treated - 1)));
                            return new double[] {Math.min(event, leaves), event <= leaves ? 1 : 0, treated, x};
                        }))
                .withConstantEffect();
    }
}
