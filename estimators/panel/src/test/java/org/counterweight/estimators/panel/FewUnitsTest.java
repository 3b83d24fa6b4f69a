package org.counterweight.estimators.panel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.core.result.Inference.TestResult;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Panels of a few states, whose outcomes are random walks with an effect of 1. */
class FewUnitsTest {
    private static final String PANEL = "--unit unit --time year ";
    private static final int YEARS = 10;

    private static Data states(int units, long seed, int... starts) {
        Data data = new Data(units * YEARS, seed);
        data.put("unit", i -> Math.floorDiv(i, YEARS));
        data.put("year", i -> i % YEARS);
        double[] t = data.put("t", i -> i / YEARS < starts.length && i % YEARS >= starts[i / YEARS] ? 1 : 0);
        double[] walk = data.put("walk", i -> 0.5 * data.random.nextGaussian());
        IntStream.range(1, data.rows).filter(i -> i % YEARS > 0).forEach(i -> walk[i] += walk[i - 1]);
        data.put("y", i -> t[i] + walk[i]);
        return data;
    }

    private static SetEstimate events(Estimate estimate) {
        return estimate.sets().stream()
                .filter(set -> !set.band().isEmpty())
                .findFirst()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--cluster unit", "--variance jackknife"})
    void oneStateHasThePlacebosSpread(String flags) {
        Data data = states(41, 1, 6);
        double[] y = data.get("y");
        double[] placebos = IntStream.range(1, 41)
                .mapToDouble(unit -> StatUtils.mean(y, unit * YEARS + 6, 4) - y[unit * YEARS + 5])
                .toArray();
        Estimate estimate = data.estimate(Data.analysis(PANEL + flags));
        assertThat(estimate.standardError())
                .isCloseTo(Math.sqrt(StatUtils.variance(placebos) * (1 + 1.0 / 40)), withinPercentage(1));
        assertThat(events(estimate).targets())
                .allSatisfy(point -> assertThat(point.degreesOfFreedom()).isCloseTo(39, within(1e-6)));
        assertThat(Data.warnings(estimate)).containsExactly("few-clusters");
    }

    @Test
    void aCohortOfOneAmongOthersIsAssumedAndNotWarnedOf() {
        Estimate estimate = states(40, 2, 4, 4, 4, 4, 4, 4, 8).estimate(Data.analysis(PANEL));
        assertThat(Data.warnings(estimate)).isEmpty();
        assertThat(estimate.provenance().assumes()).anyMatch(clause -> clause.contains("one or two units"));
        assertThat(events(estimate).jointTest().orElseThrow().result().kind()).isEqualTo(TestResult.Kind.LARGEST_T);
    }

    @Test
    void theGroupsOfAClusteredPanelAreCompared() {
        Data data = states(40, 3, 4, 4, 4, 4, 4, 4, 4, 4);
        data.put("half", i -> i / YEARS < 4 || (i / YEARS >= 8 && i / YEARS < 24) ? 0 : 1);
        GroupedEstimate grouped = Data.ENGINE.estimateBy(data.table(), Data.analysis(PANEL + "--cluster unit"), "half");
        Estimate first = grouped.groups().get("0").orThrow();
        Estimate second = grouped.groups().get("1").orThrow();
        assertThat(grouped.equality().orElseThrow().statistic())
                .isCloseTo(
                        Math.pow(
                                (first.value() - second.value())
                                        / Math.hypot(first.standardError(), second.standardError()),
                                2),
                        withinPercentage(1e-6));
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(strings = {"5", "3 7", "5 5 5", "4 4 4 4 4 4 6 6 7 8"})
    void theIntervalTheBandAndTheTestHold(String cohorts) {
        int[] starts =
                Arrays.stream(cohorts.split(" ")).mapToInt(Integer::parseInt).toArray();
        MonteCarlo study = MonteCarlo.of(
                "starts " + cohorts, seed -> states(35, seed, starts).table(), 1, 600, PANEL);
        assertThat(study.coverage()).isBetween(0.925, 0.995);
        assertThat(study.share(estimate -> {
                    SetEstimate events = events(estimate);
                    List<Double> times = events.plot().orElseThrow().at();
                    return IntStream.range(0, times.size())
                            .allMatch(j -> events.band().get(j).contains(times.get(j) < 0 ? 0 : 1));
                }))
                .isGreaterThan(0.92);
        assertThat(study.share(estimate -> Data.warnings(estimate).contains("trends-differ")))
                .isLessThan(0.03);
    }
}
