package org.counterweight.estimators.strategies;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.engine.Analysis;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SequentialCalibrationTest {
    private static final String BOTH = "--strategies always,never ";
    private static final String FIXED = BOTH + "--degree 1 --variance sandwich ";

    private static Estimate estimate(Patients kind, Data data, String flags) {
        return data.estimate(Data.analysis(kind.flags() + flags));
    }

    private static Patients kind(boolean events) {
        return events ? Patients.DYING : Patients.SCORED;
    }

    private static List<Double> curve(Estimate estimate, String strategy) {
        return estimate.set("strategy:" + strategy).orElseThrow().targets().stream()
                .map(TargetEstimate::value)
                .toList();
    }

    private static double last(Estimate estimate, String strategy) {
        List<Double> curve = curve(estimate, strategy);
        return curve.get(curve.size() - 1);
    }

    private static Data where(Data data, IntPredicate row) {
        return data.select(IntStream.range(0, data.rows).filter(row).toArray());
    }

    @Test
    void overOnePeriodItIsCalibration() {
        Data data = new Patients(1, false, false).draw(600, 1);
        Data.assertSame(
                estimate(Patients.SCORED, data, FIXED),
                data.estimate(
                        Data.analysis("--covariates age,m --estimator calibration --degree 1 --variance sandwich")));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theWeightsGiveTheResultAndStandForAll(boolean events) {
        Data data = kind(events).draw(900, 2);
        Estimate estimate =
                data.estimate(Data.analysis(kind(events).flags() + FIXED).withRowDetails());
        Column weights = estimate.rowDetails().orElseThrow().column("weight:always");
        double[] visit = data.get("visit");
        IntUnaryOperator counted = i -> events || visit[i] == 4 ? 1 : 0;
        assertThat(IntStream.range(0, data.rows)
                                .mapToDouble(i -> counted.applyAsInt(i) * weights.value(i) * data.get("y")[i])
                                .sum()
                        / 900)
                .isCloseTo(last(estimate, "always"), within(1e-7));
        assertThat(IntStream.range(0, data.rows)
                        .filter(i -> visit[i] == 1)
                        .mapToDouble(weights::value)
                        .sum())
                .isCloseTo(900, within(1e-5));
        assertThat(IntStream.range(0, data.rows)
                        .filter(i -> data.get("t")[i] == 0)
                        .mapToDouble(weights::value))
                .containsOnly(0.0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPointOfTheCurveIsTheEstimateAtThatHorizon(boolean events) {
        Data data = kind(events).draw(900, 3);
        TargetEstimate second = estimate(kind(events), data, FIXED)
                .set("contrast:always")
                .orElseThrow()
                .targets()
                .get(1);
        Estimate shorter = estimate(kind(events), data, FIXED + "--horizon 2");
        assertThat(shorter.value()).isCloseTo(second.value(), within(1e-8));
        assertThat(shorter.standardError()).isCloseTo(second.standardError(), within(1e-8));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWeightCountsAsSoManyUnits(boolean events) {
        Data data = kind(events).draw(700, 4);
        int[] rows = IntStream.range(0, 3 * data.rows)
                .filter(i -> Math.floorDiv(i, data.rows) < data.get("s")[i % data.rows])
                .toArray();
        Data copies = data.select(Arrays.stream(rows).map(i -> i % data.rows).toArray());
        double[] id = copies.get("id");
        copies.put("patient", i -> id[i]);
        copies.put("id", i -> id[i] + 1000.0 * Math.floorDiv(rows[i], data.rows));
        Estimate weighted = estimate(kind(events), data, FIXED + "--weights s");
        Estimate copied = estimate(kind(events), copies, FIXED + "--cluster patient");
        assertThat(weighted.value()).isCloseTo(copied.value(), within(1e-7));
        assertThat(weighted.standardError()).isCloseTo(copied.standardError(), withinPercentage(0.2));
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 6, 7})
    void neitherTheRowsOrderNorTheScalesMatter(int seed) {
        Data data = Patients.SCORED.draw(800, seed);
        List<Integer> order =
                new ArrayList<>(IntStream.range(0, data.rows).boxed().toList());
        Collections.shuffle(order, data.random);
        Data other = data.select(order.stream().mapToInt(i -> i).toArray())
                .change("m", m -> 40 * m + 1000)
                .change("visit", visit -> 2000 + visit)
                .change("y", y -> y + 1e4);
        Data.assertSame(
                estimate(Patients.SCORED, other, BOTH + "--degree 1"),
                estimate(Patients.SCORED, data, BOTH + "--degree 1"));
    }

    @Test
    void aLagIsThePreviousPeriodsValue() {
        Data data = Patients.SCORED.draw(900, 8);
        data.put("before", i -> data.get("visit")[i] == 1 ? 0 : data.get("t")[i - 1]);
        data.put("earlier", i -> data.get("visit")[i] == 1 ? 0 : data.get("m")[i - 1]);
        Estimate lagged = estimate(
                Patients.SCORED, data, "--degree 1 --covariates age,m,lag(m) --strategies m<0|lag(t)==1,never");
        Data.assertSame(
                lagged,
                estimate(
                        Patients.SCORED,
                        data,
                        "--degree 1 --covariates age,m,earlier --strategies m<0|before==1,never"));
    }

    @Test
    void eachOfThreeStrategiesIsAsInItsOwnPair() {
        Data data = Patients.DYING.draw(1200, 9);
        Estimate three = estimate(Patients.DYING, data, "--strategies always,m<0|lag(t)==1,never --scale ratio");
        Estimate pair = estimate(Patients.DYING, data, "--strategies m<0|lag(t)==1,never");
        assertThat(curve(three, "m<0|lag(t)==1")).isEqualTo(curve(pair, "m<0|lag(t)==1"));
        assertThat(three.value()).isCloseTo(last(three, "always") / last(three, "never"), within(1e-10));
        assertThat(three.listings())
                .hasSize(3)
                .allSatisfy(listing -> assertThat(listing.rows().values().stream()
                                .map(row -> -row.get(0))
                                .toList())
                        .hasSize(4)
                        .isSorted());
    }

    @Test
    void competingRisksAddUpToTheRiskOfAnyEnd() {
        Data data = Patients.DYING.draw(1200, 10);
        double any = last(estimate(Patients.DYING, data, FIXED), "never");
        data.change("y", y -> y * (1 + data.random.nextInt(2)));
        assertThat(last(estimate(Patients.DYING, data, FIXED + "--cause 1"), "never")
                        + last(estimate(Patients.DYING, data, FIXED + "--cause 2"), "never"))
                .isCloseTo(any, within(1e-8));
    }

    @Test
    void startsAndStopsArePeriods() {
        Data data = Patients.DYING.draw(900, 11);
        data.put("start", i -> 30 * (data.get("visit")[i] - 1));
        data.put("stop", i -> data.get("start")[i] + (data.get("y")[i] == 1 ? 12 : 30));
        Data.assertSame(
                data.estimate(Data.analysis(
                        "--unit id --covariates age,m --entry start --outcome stop --event y --horizon 90 " + FIXED)),
                estimate(Patients.DYING, data, FIXED + "--horizon 3"));
    }

    @Test
    void aRowThatLacksACovariateEndsItsUnitsFollowUp() {
        Data data = Patients.SCORED.draw(900, 12);
        double[] m = data.get("m");
        IntPredicate spoilt = i -> data.get("id")[i] % 9 == 0;
        Data cut = where(data, i -> !spoilt.test(i) || data.get("visit")[i] < 3);
        data.put("m", i -> spoilt.test(i) && data.get("visit")[i] == 3 ? Double.NaN : m[i]);
        Data.assertSame(estimate(Patients.SCORED, data, FIXED), estimate(Patients.SCORED, cut, FIXED));
    }

    @Test
    void aRareLevelDoesNotStopTheDefault() {
        Data data = Patients.SCORED.draw(1200, 13);
        data.put("rare", i -> data.get("id")[i] % 200 == 0 ? 1 : 0);
        Estimate estimate = estimate(Patients.SCORED, data, BOTH + "--covariates age,m,rare");
        assertThat(estimate.value())
                .isCloseTo(estimate(Patients.SCORED, data, BOTH).value(), within(estimate.standardError()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--variance bootstrap --replicates 150",
                "--variance weighted-bootstrap --replicates 150",
                "--cluster site",
                "--cluster site --variance jackknife",
                "--strata sex --cluster id"
            })
    void otherVariancesAreOfTheSameSize(String flags) {
        Data data = Patients.SCORED.draw(1000, 14);
        Estimate plain = estimate(Patients.SCORED, data, FIXED + "--horizon 3");
        Estimate other = estimate(Patients.SCORED, data, BOTH + "--horizon 3 --degree 1 " + flags);
        assertThat(other.value()).isCloseTo(plain.value(), within(1e-8));
        assertThat(other.standardError()).isCloseTo(plain.standardError(), withinPercentage(30));
    }

    @Test
    void groupsAndImputationsAreFitsOfTheirOwn() {
        Data data = Patients.SCORED.draw(1400, 15);
        Analysis analysis = Data.analysis(Patients.SCORED.flags() + FIXED);
        Estimate women = estimate(Patients.SCORED, where(data, i -> data.get("sex")[i] == 1), FIXED);
        Data.assertSame(
                Data.ENGINE
                        .estimateBy(data.table(), analysis, "sex")
                        .groups()
                        .get("1")
                        .orThrow(),
                women);

        Data twice = data.select(
                IntStream.range(0, 2 * data.rows).map(i -> i % data.rows).toArray());
        twice.put("copy", i -> i < data.rows ? 1 : 2);
        Data.assertSame(Data.ENGINE.estimate(twice.table(), analysis.withImputation("copy")), data.estimate(analysis));
    }
}
