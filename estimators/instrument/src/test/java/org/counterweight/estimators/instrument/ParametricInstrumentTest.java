package org.counterweight.estimators.instrument;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.studies.Simulation;
import org.counterweight.studies.SimulationDesign;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimators with an instrument and parametric working models. */
class ParametricInstrumentTest {
    @ParameterizedTest
    @CsvSource({
        "--instrument-terms noise",
        "--effect-terms noise --treatment-baseline-terms noise --outcome-baseline-terms noise"
    })
    @Tag("slow")
    void multiplyRobustSurvivesWrongModels(String wrong) {
        Simulation design = SimulationDesign.configure("instrument", Map.of());
        Estimate estimate =
                Data.estimate(design.draw(100_000, 1), Data.analysis(design.roles() + " --estimator iv-mr " + wrong));
        assertThat(estimate.standardError()).isLessThan(0.02);
        assertThat(estimate.value()).isCloseTo(design.effect(), within(3 * estimate.standardError()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"iv-series", "iv-regression", "iv-ipw", "iv-bounded-ipw", "iv-g", "iv-mr", "iv-bounded-mr"})
    void anUnboundedOutcomeWithOneSidedNoncompliance(String id) {
        Data data = new Data(20_000, 1);
        double[] x = data.put("x", i -> 2 * data.random.nextDouble() - 1);
        double[] u = data.put("u", i -> data.random.nextBoolean() ? 1 : -1);
        double[] z = data.put("z", i -> data.coin(x[i]));
        double[] t = data.put(
                "t", i -> data.random.nextDouble() < z[i] * (Math.tanh(0.7 + 0.1 * x[i]) + 0.2 * u[i]) ? 1 : 0);
        data.put("y", i -> t[i] * (5 + 2 * x[i]) + x[i] + u[i] + data.random.nextGaussian());
        Analysis analysis = Data.analysis("--instrument z --covariates x --estimator " + id);
        Estimate estimate = data.estimate(analysis);
        assertThat(estimate.value()).isCloseTo(5, within(3 * estimate.standardError()));
        assertThat(estimate.warnings()).isEmpty();
        Estimate flipped = data.change("z", v -> 1 - v).estimate(analysis);
        assertThat(flipped.value()).isCloseTo(5, within(3 * flipped.standardError()));
    }
}
