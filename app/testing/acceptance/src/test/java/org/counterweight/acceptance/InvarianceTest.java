package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.report.JsonReport;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Properties that every estimator has, each on several seeded tables. */
@Tag("slow")
class InvarianceTest {
    private static final int ROWS = 1500;

    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @MethodSource("calls")
    @interface Property {}

    static Stream<Object[]> calls() {
        List<String> calls = List.of(
                "--instrument z",
                "--instrument z --estimand late --degree 2 --interactions --cluster g",
                "--instrument z --basis spline --degree 2 --compliance-degree 1 --objective empirical-likelihood",
                "--instrument z --selection ahz",
                "--instrument z --estimator 2sls --degree 3 --basis hermite",
                "--cluster g",
                "--estimand att --basis fourier --degree 4 --interactions",
                "--estimand atc --objective cressie-read --degree 3 --interactions",
                "--objective quadratic --basis spline --knots 2",
                "--estimator regression --degree 5",
                "--ridge 0.05 --degree 2",
                "--estimator ipw --estimand att",
                "--estimator normalized-aipw --degree 2",
                "--estimator tmle --cluster g",
                "--estimator cbps --overidentified",
                "--estimator optimal-cbps",
                "--estimator matching --cluster g",
                "--instrument z --estimator iv-series",
                "--instrument z --estimator iv-bounded-mr --cluster g",
                "--instrument z --estimator iv-g",
                "--treatment-proxies v --outcome-proxies w",
                "--treatment-proxies v --outcome-proxies w --bridge interacted --degree 2 --cluster g",
                "--treatment-proxies v --outcome-proxies w --estimator proximal-dr",
                "--estimand att",
                "--estimator aipw --degree auto",
                "--instrument z --basis power");
        return IntStream.range(0, 2 * calls.size()).mapToObj(seed ->
                new Object[] {calls.get(seed / 2) + " --covariates a,b,c --weights s", seed});
    }

    private static void assertUnchanged(String call, int seed, UnaryOperator<Data> change) {
        Analysis analysis = Data.analysis(call);
        Data.assertSame(
                change.apply(Data.confounded(ROWS, seed)).estimate(analysis),
                Data.confounded(ROWS, seed).estimate(analysis));
    }

    @Property
    void covariateUnits(String call, int seed) {
        assertUnchanged(
                call,
                seed,
                data -> data.change("a", v -> v * 1e12)
                        .change("b", v -> v * -1e-9)
                        .change("c", v -> 7 * v));
    }

    @Property
    void covariateOffsets(String call, int seed) {
        assertUnchanged(
                call,
                seed,
                data -> data.change("a", v -> v + 1e6)
                        .change("b", v -> v - 2026)
                        .change("c", v -> v + 1e12));
    }

    @Property
    void covariateOrder(String call, int seed) {
        Data data = Data.confounded(ROWS, seed);
        Data.assertSame(
                data.estimate(Data.analysis(call).withCovariates("c", "b", "a")), data.estimate(Data.analysis(call)));
    }

    @Property
    void rowOrder(String call, int seed) {
        List<Integer> order = new ArrayList<>(IntStream.range(0, ROWS).boxed().toList());
        Collections.shuffle(order, new Random(seed));
        assertUnchanged(
                call,
                seed,
                data -> data.select(order.stream().mapToInt(Integer::intValue).toArray()));
    }

    @Property
    void scaleOfTheWeights(String call, int seed) {
        assertUnchanged(call, seed, data -> data.change("s", v -> v * (seed % 2 == 0 ? 3e8 : 7e-8)));
    }

    @Property
    void outcomeUnits(String call, int seed) {
        double unit = seed % 2 == 0 ? 1e12 : 1e-9;
        Estimate plain = Data.confounded(ROWS, seed).estimate(Data.analysis(call));
        Estimate scaled = Data.confounded(ROWS, seed).change("y", v -> v * unit).estimate(Data.analysis(call));
        assertThat(scaled.value() / unit).isCloseTo(plain.value(), within(1e-6 * plain.standardError()));
        assertThat(scaled.standardError() / unit).isCloseTo(plain.standardError(), withinPercentage(1e-4));
    }

    @Property
    void threadCount(String call, int seed) {
        Data data = Data.confounded(3 * ROWS, seed);
        String serial =
                JsonReport.of(data.estimate(Data.analysis(call).withThreads(1))).toString();
        assertThat(JsonReport.of(data.estimate(Data.analysis(call).withThreads(2 + seed % 3)))
                        .toString())
                .isEqualTo(serial);
    }

    @Property
    void aZeroWeightIsADroppedRow(String call, int seed) {
        Data data = Data.confounded(ROWS, seed);
        // One whole cluster goes too, and the rows that go hold values that would distort any summary.
        int[] kept = IntStream.range(0, ROWS)
                .filter(i -> i % 7 != 0 && data.get("g")[i] != 3)
                .toArray();
        Estimate dropped = data.select(kept).estimate(Data.analysis(call));
        for (int i = 0; i < ROWS; i++) {
            if (Arrays.binarySearch(kept, i) < 0) {
                data.get("s")[i] = 0;
                data.get("a")[i] = i % 2 == 0 ? 1e9 : Double.NaN;
                data.get("c")[i] = 5;
            }
        }
        Estimate zeroed = data.estimate(Data.analysis(call));
        Data.assertSame(zeroed, dropped);
        assertThat(zeroed.rows().used()).isEqualTo(kept.length);
    }
}
