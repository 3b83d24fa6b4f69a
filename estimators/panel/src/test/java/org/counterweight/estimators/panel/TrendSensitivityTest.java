package org.counterweight.estimators.panel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Interval;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrendSensitivityTest {
    private static final String CALL = "--unit unit --time year --sensitivity ";

    /** The treated drift up by 0.1 a year throughout, start in year 4 or 5 of 0 to 7, and gain 1. */
    private static Data drifting(int units, int treated, long seed) {
        Data data = new Data(8 * units, seed);
        data.put("unit", i -> Math.floorDiv(i, 8));
        data.put("year", i -> i % 8);
        double[] t = data.put("t", i -> i / 8 < treated && i % 8 >= 4 + i / 8 % 2 ? 1 : 0);
        data.put("y", i -> t[i] + (i / 8 < treated ? 0.1 * (i % 8) : 0) + 0.3 * data.random.nextGaussian());
        return data;
    }

    private static Interval atMultiple(Estimate estimate, int position) {
        return estimate.set("trend-sensitivity")
                .orElseThrow()
                .targets()
                .get(position)
                .interval();
    }

    @Test
    void withoutNoiseTheBoundIsTheDriftTimesTheDistance() {
        Data data = drifting(40, 10, 1);
        data.put("y", i -> data.get("t")[i] + (i < 80 ? 0.1 * (i % 8) : 0) + 1e-7 * data.random.nextGaussian());
        Estimate estimate =
                data.estimate(Data.analysis(CALL + "--where unit!=1&unit!=3&unit!=5&unit!=7&unit!=9&year<5"));
        assertThat(atMultiple(estimate, 0)).isEqualTo(estimate.interval());
        assertThat(atMultiple(estimate, 2).lower()).isCloseTo(1, within(1e-5));
        assertThat(atMultiple(estimate, 3).upper()).isCloseTo(1.3, within(1e-5));
        assertThat(estimate.statistics().get("sensitivity-breakdown")).isCloseTo(11, within(1e-3));
    }

    @Test
    void twoPeriodsHaveNoEarlierChange() {
        assertThat(drifting(40, 10, 2)
                        .estimate(Data.analysis(CALL + "--where year==3|year==4"))
                        .notes()
                        .get("Sensitivity"))
                .startsWith("none");
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"400, 200", "40, 1"})
    void theIntervalAtOneHoldsUnderASteadyDeparture(int units, int treated) {
        MonteCarlo study = MonteCarlo.of(
                "drifting, " + treated, seed -> drifting(units, treated, seed).table(), 1, 400, CALL);
        double covered = study.share(estimate -> atMultiple(estimate, 2).contains(1));
        System.out.println("drifting, " + treated + ": at M = 1, " + covered);
        assertThat(covered).isGreaterThanOrEqualTo(0.94);
    }
}
