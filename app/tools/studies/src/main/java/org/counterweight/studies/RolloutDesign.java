package org.counterweight.studies;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.plugin.NamedProvider;

/** Units that start a treatment at different times, with trends that depend on their size and an effect that grows. */
final class RolloutDesign extends NamedProvider implements SimulationDesign {
    private static final int PERIODS = 6;
    private static final int[] STARTS = {2, 3, 5};

    RolloutDesign() {
        super(
                "rollout",
                "Outcome y, treatment t and covariate size, for each unit in six years. The effect grows by a half each year.");
    }

    @Override
    public Simulation configure(Choices choices) {
        double effect = Arrays.stream(STARTS)
                                .flatMap(start -> IntStream.range(0, PERIODS - start))
                                .average()
                                .orElseThrow()
                        / 2
                + 1;
        return new Simulation(
                        summary(),
                        effect,
                        "--outcome y --treatment t --covariates size --unit unit --time year",
                        (rows, seed) -> {
                            int[] row = {0};
                            double[] own = new double[3];
                            return Draws.table(List.of("y", "t", "unit", "year", "size"), rows, seed, draws -> {
                                int unit = row[0] / PERIODS;
                                int year = row[0]++ % PERIODS;
                                if (year == 0) {
                                    own[0] = draws.normal();
                                    own[1] = draws.bernoulli(Draws.expit(0.3 + 0.6 * own[0])) == 1
                                            ? STARTS[(int) draws.uniform(0, STARTS.length)]
                                            : PERIODS;
                                    own[2] = draws.normal();
                                }
                                double treated = year >= own[1] ? 1 : 0;
                                return new double[] {
                                    own[2] + 0.4 * year * own[0] + treated * (1 + (year - own[1]) / 2) + draws.normal(),
                                    treated,
                                    unit + 1,
                                    2011 + year,
                                    own[0]
                                };
                            });
                        })
                .withConstantEffect();
    }
}
