package org.counterweight.estimators.strategies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class CoverageTest {
    @ParameterizedTest
    @CsvSource({"false, always", "true, always", "false, m<0|lag(t)==1"})
    void theIntervalHoldsWithThresholdsInTheTreatmentAndTheOutcome(boolean events, String strategy) {
        Patients patients = new Patients(4, true, events);
        double truth = patients.truth((m, before) -> strategy.equals("always") || m < 0 || before == 1 ? 1 : 0)
                - patients.truth((m, before) -> 0);
        MonteCarlo study = MonteCarlo.of(
                "thresholds, " + strategy + (events ? ", risk" : ""),
                seed -> patients.draw(3000, seed).table(),
                truth,
                200,
                patients.flags() + "--strategies " + strategy + ",never");
        assertThat(study.failures()).isZero();
        assertThat(study.estimates())
                .allSatisfy(estimate -> assertThat(estimate.value()).isCloseTo(truth, within(events ? 0.12 : 0.4)));
        assertThat(study.coverage()).isBetween(0.9, 0.99);
    }
}
