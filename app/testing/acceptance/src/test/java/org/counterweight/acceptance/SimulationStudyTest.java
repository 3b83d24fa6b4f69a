package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.stream.Stream;
import org.counterweight.cli.harness.Run;
import org.counterweight.studies.Presets;
import org.counterweight.studies.Simulation;
import org.counterweight.studies.SimulationDesign;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Accuracy on the published designs, through the study command with its default seed and 500 samples. */
@Tag("slow")
class SimulationStudyTest {
    private static JsonNode study(String call) {
        Run run = Run.of(("study " + call + " --format json").split(" ", -1));
        assertThat(run.status()).as(run.err()).isZero();
        return run.json().get("results");
    }

    private static double figure(JsonNode row, String name) {
        return row.get(name).get("value").asDouble();
    }

    @ParameterizedTest
    @CsvSource({
        "instrument,0.115",
        "curved-instrument,0.22",
        "proxies --scenario II --rows 800,0.10",
        "balancing --preset fillny-5.2 --rows 1000 --beta1 1 --estimators optimal-cbps,1.4"
    })
    @Tag("slow")
    void headlineEstimatorsAreAccurateAndCover(String call, double allowed) {
        JsonNode row = study(call).get(0);
        assertThat(row.get("failures").asInt()).isZero();
        assertThat(figure(row, "rmse")).isLessThanOrEqualTo(allowed);
        assertThat(figure(row, "coverage")).isBetween(0.92, 0.98);
    }

    @Test
    void theInstrumentDesignHasThePublishedEffectAndNaiveBias() {
        JsonNode naive = study("instrument --estimators naive").get(0);
        assertThat(naive.get("truth").asDouble()).isCloseTo(0.08670, within(1e-5));
        assertThat(figure(naive, "bias")).isCloseTo(-0.056, within(0.006));
    }

    @Test
    void cbpsHasItsPublishedBiasUnderAWrongPropensity() {
        assertThat(figure(
                        study("balancing --scenario wrong-propensity --estimators cbps")
                                .get(0),
                        "bias"))
                .isCloseTo(-3.3, within(0.4));
    }

    @Test
    @Tag("slow")
    void unevenCensoringIsWeightedAway() {
        JsonNode row = study("uneven-follow-up --rows 2000").get(0);
        assertThat(figure(row, "bias")).isCloseTo(0, within(0.005));
        assertThat(figure(row, "rmse")).isLessThanOrEqualTo(0.027);
        assertThat(figure(row, "coverage")).isBetween(0.925, 0.975);
    }

    @Test
    void failuresAreShownAndARidgeAnswersWhereExactBalanceCannot() {
        JsonNode exact = study("balancing --rows 300 --samples 200 --degree 1").get(0);
        assertThat(figure(exact, "failureRate"))
                .isCloseTo(
                        0.45,
                        within(3 * exact.at("/failureRate/monteCarloError").asDouble()));
        assertThat(exact.get("firstFailure").asText()).contains("--ridge");
        JsonNode ridge = study("balancing --rows 300 --samples 200 --degree 1 --ridge 0.001")
                .get(0);
        assertThat(ridge.at("/warnings/inexact-balance").asInt()).isEqualTo(200);
    }

    @Test
    void withoutHeteroskedasticityProximalGmmKeepsFourMoments() {
        Simulation design = SimulationDesign.configure("proxies", Map.of());
        MonteCarlo study = MonteCarlo.of(
                "proxies", seed -> design.draw(800, seed), design.effect(), 500, design.roles() + " --basis power");
        assertThat(study.share(
                        estimate -> estimate.terms().get("moment").names().size() == 4))
                .isGreaterThan(0.9);
    }

    @Test
    @Tag("slow")
    void parametricInstrumentEstimatorsCover() {
        assertThat(
                        study(
                                "instrument --estimators iv-series,iv-regression,iv-ipw,iv-bounded-ipw,iv-g,iv-mr,iv-bounded-mr"))
                .hasSize(7)
                .allSatisfy(row -> assertThat(figure(row, "coverage")).isBetween(0.92, 0.98));
    }

    @TestFactory
    Stream<DynamicTest> everyPresetRuns() {
        return Presets.all().entrySet().stream()
                .map(preset -> DynamicTest.dynamicTest(preset.getKey(), () -> {
                    String design = preset.getValue().get(0).design();
                    JsonNode rows = study(design + " --samples 2 --preset " + preset.getKey()
                            + (design.equals("networks") ? " --set-size 2 --rows 100" : ""));
                    assertThat(rows)
                            .hasSize(preset.getValue().stream()
                                    .mapToInt(cell -> cell.entries().size())
                                    .sum());
                    assertThat(rows.valueStream()
                                    .filter(row -> row.get("failures").asInt() == 0))
                            .isNotEmpty();
                }));
    }

    @Test
    void aStudyDoesNotDependOnTheThreadsAndRefusesWhatDoesNotApply() {
        String call =
                "curved-instrument --samples 20 --estimand late --estimators iv-calibration,2sls --objective exponential";
        assertThat(study(call + " --threads 1")).isEqualTo(study(call + " --threads 3"));
        Run.of("study", "instrument", "--estimand", "late").assertRefused(2, "not identified");
        Run.of("study", "instrument", "--beta1", "1").assertRefused(2, "does not apply");
        Run.of("study", "instrument", "--preset", "as-1").assertRefused(2, "no preset");
        Run.of("study", "instrument", "--bridge", "additive").assertRefused(2, "does not apply");
    }
}
