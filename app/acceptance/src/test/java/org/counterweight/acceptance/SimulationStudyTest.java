package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.studies.SimulationDesign;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The main job's accuracy with every default. */
class SimulationStudyTest {
    @ParameterizedTest
    @CsvSource({"instrument,0.115", "curved-instrument,0.22"})
    void defaultsAreAccurateAndCover(String id, double allowed) {
        SimulationDesign design = SimulationDesign.named(id);
        Analysis analysis =
                Analysis.of("y", "d").withInstrument("z").withCovariates("x").withThreads(1);
        List<Estimate> estimates = IntStream.rangeClosed(1, 500)
                .parallel()
                .mapToObj(seed -> Data.ENGINE.estimate(design.draw(1000, seed), analysis))
                .toList();
        double rmse = Math.sqrt(estimates.stream()
                .mapToDouble(estimate -> Math.pow(estimate.value() - design.effect(), 2))
                .average()
                .orElseThrow());
        double coverage = estimates.stream()
                        .filter(estimate -> estimate.interval().contains(design.effect()))
                        .count()
                / 500.0;
        System.out.printf(Locale.ROOT, "%s: RMSE %.4f, coverage %.3f%n", id, rmse, coverage);
        assertThat(rmse).isLessThanOrEqualTo(allowed);
        assertThat(coverage).isBetween(0.92, 0.98);
    }

    @Test
    void theInstrumentDesignHasThePublishedEffectAndNaiveBias() {
        SimulationDesign design = SimulationDesign.named("instrument");
        assertThat(design.effect()).isCloseTo(0.08670, within(1e-5));
        Estimate naive = Data.ENGINE.estimate(
                design.draw(400_000, 1), Analysis.of("y", "d").withEstimator("naive"));
        assertThat(naive.value() - design.effect()).isCloseTo(-0.056, within(0.006));
    }
}
