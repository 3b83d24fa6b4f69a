package org.counterweight.estimators.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The default weights for censoring and late entry, on designs in which the treatment does nothing. */
class LeavingTest {
    private static final String CALL = "--event event --covariates x ";

    /** Rows leave by x or its size, in opposite ways in the two arms. The treated may enter later, and later still if x is high. */
    private static Data cohort(int rows, long seed, boolean bent, double lateness, double slope) {
        Data data = new Data(rows, seed);
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> data.coin(0.4 * x[i]));
        IntToDoubleFunction frailty = i -> bent ? 1.3 * (Math.abs(x[i]) - 0.8) : x[i];
        double[] entry = data.put(
                "entry",
                i -> i % 4 == 0 ? 0 : lateness * (0.1 + t[i]) * data.random.nextDouble() * Math.exp(slope * x[i]));
        double[] end = data.put(
                "end", i -> -10 * Math.log(data.random.nextDouble()) * Math.exp(-0.8 * frailty.applyAsDouble(i)));
        double[] y = data.put(
                "y",
                i -> Math.min(
                        end[i],
                        entry[i]
                                - 12
                                        * Math.log(data.random.nextDouble())
                                        * Math.exp(-0.7 * frailty.applyAsDouble(i) * (2 * t[i] - 1))));
        data.put("event", i -> y[i] == end[i] ? 1 : 0);
        return data.select(IntStream.range(0, rows).filter(i -> y[i] > entry[i]).toArray());
    }

    @ParameterizedTest
    @CsvSource({
        "true,0,0,--horizon 5,0",
        "true,0,0,--horizon 5 --summary restricted-mean,0",
        "false,0,0,--summary hazard-ratio,1",
        "false,5,0,--horizon 5 --entry entry --summary hazard-ratio,1",
        "false,4,0.4,--horizon 5 --entry entry,0"
    })
    void theDefaultIsRightWhereThePlainCurvesAreNot(
            boolean bent, double lateness, double slope, String flags, double truth) {
        Data data = cohort(20_000, 1, bent, lateness, slope);
        Estimate weighted = data.estimate(Data.analysis(CALL + flags));
        assertThat(weighted.value()).isCloseTo(truth, within(3 * weighted.standardError()));
        assertThat(weighted.notes()).containsKey("Censoring");
        assertThat(data.estimate(Data.analysis(CALL + flags + " --censoring independent"))
                        .value())
                .isNotCloseTo(truth, within(3 * weighted.standardError()));
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({
        "true,0,--horizon 5,0",
        "false,0,--horizon 5 --summary hazard-ratio,1",
        "false,5,--horizon 5 --entry entry,0"
    })
    void intervalsCover(boolean bent, double lateness, String flags, double truth) {
        MonteCarlo study = MonteCarlo.of(
                flags, seed -> cohort(1500, seed, bent, lateness, 0).table(), truth, 300, CALL + flags);
        assertThat(study.failures()).isZero();
        assertThat(study.coverage()).isBetween(0.915, 0.985);
    }

    @Test
    void theOrderOfTheHorizonsChangesNoNumber() {
        Data data = cohort(2000, 2, true, 0, 0);
        List<Map<String, Double>> results = Stream.of("1,6,3", "3,1,6")
                .map(horizons -> data.estimate(Data.analysis(CALL + "--horizon " + horizons)).targets().stream()
                        .filter(target -> target.group().id().equals("horizons"))
                        .collect(Collectors.toMap(
                                target -> target.name().id(), target -> target.value() + target.standardError())))
                .toList();
        assertThat(results.get(0))
                .hasSize(3)
                .allSatisfy((time, sum) -> assertThat(results.get(1).get(time)).isCloseTo(sum, within(1e-10)));
    }

    @Test
    void aRiskStaysWithinOneAndABootstrapAgreesWithLateEntry() {
        Data data = cohort(1200, 3, false, 3, 0);
        String flags = CALL + "--horizon 5 --entry entry";
        assertThat(data.estimate(Data.analysis(flags + " --variance bootstrap --replicates 100"))
                                .standardError()
                        / data.estimate(Data.analysis(flags)).standardError())
                .isBetween(0.8, 1.2);
        for (int seed = 0; seed < 6; seed++) {
            Data ended = cohort(300, seed, false, 0, 0);
            ended.put("event", i -> ended.get("y")[i] > 8 ? 1 : ended.get("event")[i]);
            assertThat(Data.curves(ended.estimate(Data.analysis(CALL + "--degree 1 --horizon 1000"))))
                    .flatExtracting(SetEstimate::targets)
                    .allMatch(point -> point.value() >= -1e-9 && point.value() <= 1 + 1e-9);
        }
    }

    @Test
    void aCovariateThatEndsFollowUpIsSaidToBeBeyondWeights() {
        Data data = cohort(2000, 4, false, 0, 0);
        double[] year = data.put("year", i -> i % 8);
        double[] y = data.put("y", i -> Math.min(data.get("end")[i], 10 - year[i] - data.random.nextDouble()));
        data.put("event", i -> y[i] == data.get("end")[i] ? 1 : 0);
        Estimate estimate = data.estimate(Data.analysis("--event event --covariates x,year --horizon 5"));
        assertThat(estimate.value()).isCloseTo(0, within(3 * estimate.standardError()));
        assertThat(Data.warnings(estimate)).containsAnyOf("censoring-depends", "extreme-censoring-weights");
    }

    @Test
    @Tag("slow")
    void roundingALargeTablesTimesKeepsItsAnswerAndItsCounts() {
        Data small = cohort(1100, 5, false, 0, 0);
        Data large = small.select(IntStream.range(0, 110_000).map(i -> i / 100).toArray());
        large.change("y", y -> y * (1 + 1e-3 * large.random.nextDouble()));
        large.put("idle", i -> i % 2);
        Estimate rounded = large.estimate(Data.analysis("--event event --covariates idle --horizon 5"));
        Estimate exact = large.estimate(Data.analysis("--event event --horizon 5"));
        assertThat(rounded.value()).isCloseTo(exact.value(), within(0.05 * exact.standardError()));
        assertThat(Data.curves(rounded).get(0).plot().orElseThrow().atRisk())
                .isNotEmpty()
                .isEqualTo(Data.curves(exact).get(0).plot().orElseThrow().atRisk());
    }

    @Tag("slow")
    @Test
    void lateEntryCoversInFewClusters() {
        MonteCarlo study = MonteCarlo.of(
                "Late entry in 15 clusters",
                seed -> {
                    Data data = cohort(1500, seed, false, 5, 0);
                    data.put("site", i -> i % 15);
                    return data.table();
                },
                0,
                200,
                CALL + "--horizon 5 --entry entry --cluster site");
        assertThat(study.failures()).isZero();
        assertThat(study.coverage()).isBetween(0.915, 0.995);
    }
}
