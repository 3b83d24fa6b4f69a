package org.counterweight.estimators.instrument;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.function.IntFunction;
import org.counterweight.core.Table;
import org.counterweight.studies.Simulation;
import org.counterweight.studies.SimulationDesign;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tests of an instrument's inequalities, and that the treatment is confounded. */
class ValidityTest {
    /** A fifth of the rows comply. The instrument may also add to the chance of the outcome by a path of its own. */
    private static Table binary(int rows, long seed, double path, double confounding) {
        Data data = new Data(rows, seed);
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] z = data.put("z", i -> data.coin(0.4 * x[i]));
        double[] kind = data.put("kind", i -> data.random.nextDouble());
        double[] t = data.put("t", i -> kind[i] < 0.4 + 0.2 * z[i] ? 1 : 0);
        data.put(
                "y",
                i -> data.random.nextDouble()
                                < 0.2 + 0.2 * t[i] + confounding * kind[i] + 0.05 * Math.tanh(x[i]) + path * z[i]
                        ? 1
                        : 0);
        return data.table();
    }

    private static double refuted(String label, IntFunction<Table> tables, int samples, String flags) {
        double share = MonteCarlo.of(label, tables, 0, samples, flags)
                .share(estimate -> Data.warnings(estimate).contains("instrument-refuted"));
        System.out.println(label + ": refuted in " + share);
        return share;
    }

    @ParameterizedTest
    @CsvSource({"--estimand ate", "--estimator 2sls"})
    @Tag("slow")
    void anInstrumentWithAPathOfItsOwnIsRefuted(String flags) {
        assertThat(refuted(
                        "own path",
                        seed -> binary(5000, seed, 0.4, 0.1),
                        200,
                        "--instrument z --covariates x " + flags))
                .isGreaterThanOrEqualTo(0.9);
    }

    @ParameterizedTest
    @CsvSource({"offer, 1000", "curved-instrument, 1000"})
    @Tag("slow")
    void aValidOneIsNot(String id, int rows) {
        Simulation design = SimulationDesign.configure(id, Map.of());
        assertThat(refuted(id, seed -> design.draw(rows, seed), 300, design.roles()))
                .isLessThanOrEqualTo(0.02);
    }

    /** Compliers have one range of the outcome to themselves, so every other inequality holds with nothing to spare. */
    @ParameterizedTest
    @CsvSource({"--estimand late", "--estimator 2sls", "--estimand late --cluster site --weights s"})
    @Tag("slow")
    void notEvenAtTheBoundary(String flags) {
        IntFunction<Table> tables = seed -> {
            Data data = new Data(2000, seed);
            double[] x = data.put("x", i -> data.random.nextGaussian());
            double[] z = data.put("z", i -> data.coin(0.5 * x[i]));
            double[] kind = data.put("kind", i -> data.random.nextDouble());
            data.put("t", i -> kind[i] < 0.4 + 0.2 * z[i] ? 1 : 0);
            data.put(
                    "y",
                    i -> kind[i] > 0.4 && kind[i] < 0.6 ? 50 : Math.exp(x[i] / 2 + data.random.nextGaussian() / 2));
            data.put("site", i -> i % 60);
            data.put("s", i -> 0.5 + data.random.nextDouble());
            return data.table();
        };
        assertThat(refuted("boundary " + flags, tables, 500, "--instrument z --covariates x " + flags))
                .isLessThanOrEqualTo(0.02);
    }

    @Test
    @Tag("slow")
    void wuAndHausmansTestHoldsItsLevelAndHasPower() {
        String flags = "--instrument z --covariates x --estimand late --degree 1";
        assertThat(MonteCarlo.of("unconfounded", seed -> binary(1000, seed, 0, 0), 0.2, 300, flags)
                        .share(estimate -> estimate.statistics().get("wu-hausman-p") < 0.05))
                .isBetween(0.02, 0.09);
        assertThat(Data.estimate(binary(50_000, 1, 0, 0.5), Data.analysis(flags))
                        .statistics()
                        .get("wu-hausman-p"))
                .isLessThan(1e-6);
    }
}
