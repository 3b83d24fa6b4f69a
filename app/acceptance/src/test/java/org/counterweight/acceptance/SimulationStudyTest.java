package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.studies.Simulation;
import org.counterweight.studies.SimulationDesign;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Accuracy on the published designs, with seeds 1 to 500. */
class SimulationStudyTest {
    private static final Map<String, String> WRONG_PROPENSITY = Map.of("scenario", "wrong-propensity");

    @ParameterizedTest
    @CsvSource({"instrument,0.115", "curved-instrument,0.22"})
    void theMainJobIsAccurateAndCovers(String id, double allowed) {
        MonteCarlo study = MonteCarlo.of(id, Map.of(), 1000, 500, "");
        assertThat(study.failures()).isZero();
        assertThat(study.rmse()).isLessThanOrEqualTo(allowed);
        assertThat(study.coverage()).isBetween(0.92, 0.98);
    }

    @Test
    void theInstrumentDesignHasThePublishedEffectAndNaiveBias() {
        Simulation design = SimulationDesign.configure("instrument", Map.of());
        assertThat(design.effect()).isCloseTo(0.08670, within(1e-5));
        Estimate naive = Data.ENGINE.estimate(
                design.draw(400_000, 1), Analysis.of("y", "d").withEstimator("naive"));
        assertThat(naive.value() - design.effect()).isCloseTo(-0.056, within(0.006));
    }

    @Test
    void optimalCbpsSurvivesAWrongPropensityThatBiasesCbps() {
        MonteCarlo optimal = MonteCarlo.of(
                "balancing",
                WRONG_PROPENSITY,
                1000,
                500,
                "--estimator optimal-cbps --baseline-terms x2,x3,x4 --effect-terms x1");
        assertThat(optimal.failures()).isZero();
        assertThat(optimal.rmse()).isLessThanOrEqualTo(1.4);
        assertThat(optimal.coverage()).isGreaterThanOrEqualTo(0.92);
        assertThat(MonteCarlo.of("balancing", WRONG_PROPENSITY, 1000, 500, "--estimator cbps")
                        .bias())
                .isCloseTo(-3.3, within(0.4));
    }

    @Test
    void automaticCalibrationCopesWithKangAndSchafer() {
        MonteCarlo study = MonteCarlo.of("kang-schafer", Map.of(), 1000, 500, "");
        assertThat(study.failures()).isZero();
        assertThat(study.rmse()).isLessThanOrEqualTo(2.5);
    }

    @Test
    void aRidgeAnswersWhereExactBalanceCannot() {
        assertThat(MonteCarlo.of("balancing", Map.of(), 300, 200, "--degree 1").failures())
                .isBetween(70, 110);
        MonteCarlo ridge = MonteCarlo.of("balancing", Map.of(), 300, 200, "--degree 1 --ridge 0.001");
        assertThat(ridge.failures()).isZero();
        assertThat(ridge.share(estimate -> estimate.statistics().get("imbalance-left") > 0))
                .isEqualTo(1);
    }

    @Test
    void proximalGmmGainsFromHeteroskedasticityAndOtherwiseKeepsFourMoments() {
        MonteCarlo uneven = MonteCarlo.of("proxies", Map.of("scenario", "II"), 800, 500, "");
        assertThat(uneven.failures()).isZero();
        assertThat(uneven.rmse()).isLessThanOrEqualTo(0.10);
        assertThat(uneven.coverage()).isGreaterThanOrEqualTo(0.92);
        double four = MonteCarlo.of("proxies", Map.of(), 800, 500, "")
                .share(estimate -> estimate.terms().get("moment").names().size() == 4);

        assertThat(four).isGreaterThan(0.9);
    }

    @ParameterizedTest
    @ValueSource(strings = {"iv-series", "iv-regression", "iv-ipw", "iv-bounded-ipw", "iv-g", "iv-mr", "iv-bounded-mr"})
    void parametricInstrumentEstimatorsCover(String id) {
        MonteCarlo study = MonteCarlo.of("instrument", Map.of(), 1000, 500, "--estimator " + id);
        assertThat(study.coverage()).isBetween(0.92, 0.98);
    }
}
