package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.result.Estimate;
import org.counterweight.report.JsonReport;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A large category gives the numbers of its levels' own columns, whether it is eliminated or swept out. */
class LargeCategoriesTest {
    private static final int LEVELS = 110;

    private final Data data = Data.confounded(9000, 1);

    LargeCategoriesTest() {
        double[] site = data.put("site", i -> data.random.nextInt(LEVELS));
        data.put("firm", i -> (site[i] + data.random.nextInt(4)) % 14);
        data.put("size", i -> Math.sin(site[i]));
        double[] y = data.get("y").clone();
        data.put("y", i -> 1e6 + y[i] + Math.cos(site[i]) + data.get("firm")[i]);
        IntStream.range(1, LEVELS).forEach(level -> data.put("is" + level, i -> site[i] == level ? 1 : 0));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--covariates a,SITES --degree 2 --weights s --variance leverage",
                "--covariates a,size,SITES --degree 1 --estimand att --cluster g",
                "--covariates a,SITES --degree 1 --instrument z --form balanced",
                "--covariates a,SITES --treatment b --degree 1",
                "--covariates a,size,SITES,factor(firm) --estimator regression --weights s --cluster g",
                "--covariates a,SITES,factor(firm),factor(g) --estimator regression --treatment b",
                "--covariates a,SITES --estimator regression --variance weighted-bootstrap --replicates 20",
                "--covariates a,SITES,factor(firm) --instrument z,v --weights s --degree 1",
                "--covariates a,SITES,factor(firm) --instrument z,v --endogenous w --degree 1",
                "--covariates a,factor(firm) --instrument SITES --weights s --estimator 2sls"
            })
    @Tag("slow")
    void itsLevelsColumnsGiveTheSame(String flags) {
        String columns =
                IntStream.range(1, LEVELS).mapToObj(level -> "is" + level).collect(Collectors.joining(","));
        BiFunction<String, String, Estimate> fit = (sites, more) ->
                data.estimate(Data.analysis(flags.replace("SITES", sites) + " --no-terms-check" + more));
        String exact = flags.contains("--variance") ? "" : " --variance sandwich";
        Estimate large = fit.apply("factor(site)", exact);
        Estimate plain = fit.apply(columns, exact);
        Data.assertSame(large, plain);
        // By default a swept level's leverage is 1 / n, which is exact only for a single category.
        assertThat(fit.apply("factor(site)", "").standardError())
                .isCloseTo(fit.apply(columns, "").standardError(), withinPercentage(1));
        large.statistics()
                .forEach((name, value) -> assertThat(value)
                        .as(name)
                        .isCloseTo(plain.statistics().get(name), within(1e-6 * (1 + Math.abs(value)))));
        assertThat(JsonReport.of(large).toString())
                .containsPattern("factor\\(site\\) \\(1\\d\\d levels")
                .doesNotContain("\"factor(site)=50\"");
    }

    @Test
    @Tag("slow")
    void thousandsOfLevelsAreSweptWithTheirGaps() {
        double[] pair = data.put("pair", i -> i < 50 ? Double.NaN : Math.floorDiv(i, 2));
        data.put("filled", i -> i < 50 ? -1 : pair[i]);
        for (String name : List.of("y", "t")) {
            double[] own = data.get(name);
            double gaps = Arrays.stream(own, 0, 50).average().orElseThrow();
            data.put("left_" + name, i -> i < 50 ? own[i] - gaps : (own[i] - own[i ^ 1]) / 2);
        }
        Data.assertSame(
                data.estimate(Data.analysis(
                        "--covariates factor(pair) --estimator regression --missing indicator --cluster filled")),
                data.estimate(
                        Data.analysis("--outcome left_y --treatment left_t --estimator regression --cluster filled")));
        assertThatThrownBy(() -> data.estimate(Data.analysis("--covariates factor(filled) --estimator matching")))
                .isInstanceOf(CounterweightException.class);
    }

    @Test
    void aTreatmentThatTheLevelsDetermineIsRefused() {
        data.put("t", i -> (data.get("site")[i] % 2 == 0) ? 1 : 0);
        assertThatThrownBy(() ->
                        data.estimate(Data.analysis("--covariates a,factor(site),factor(firm) --estimator regression")))
                .hasMessageContaining("cannot be told apart");
    }

    @Test
    void judgesWithLittleSayWarnOfDrift() {
        double[] hidden = data.put("hidden", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> data.coin(0.3 * data.get("size")[i] + 2 * hidden[i]));
        data.put("y", i -> t[i] + hidden[i]);
        assertThat(Data.warnings(data.estimate(Data.analysis("--instrument factor(site) --estimator 2sls"))))
                .contains("many-instruments");
        assertThat(Data.warnings(data.estimate(Data.analysis("--instrument factor(site)"))))
                .doesNotContain("many-instruments");
        assertThat(Data.warnings(data.estimate(Data.analysis("--instrument size"))))
                .doesNotContain("many-instruments");
    }

    @Test
    void eachRegressorNeedsItsOwnInstrument() {
        data.put("twin", i -> data.get("t")[i] + data.random.nextGaussian());
        Estimate estimate = data.estimate(Data.analysis("--instrument z,a --endogenous twin"));
        assertThat(estimate.statistics().get("conditional-f:t")).isLessThan(10);
        assertThat(Data.warnings(estimate)).contains("weak-instrument");
        assertThatThrownBy(() -> data.estimate(Data.analysis("--instrument z --endogenous twin")))
                .hasMessageContaining("need one each");
    }

    @ParameterizedTest
    @CsvSource({"3,true", "1,false", "0,false"})
    void onlyAStaggeredStartWarns(int starts, boolean warns) {
        data.put("unit", i -> Math.floorDiv(i, 6));
        data.put("year", i -> 8 + i % 6);
        data.put("t", i -> starts == 0 ? data.coin(0) : i / 6 % 4 < starts && i % 6 > 1 + i / 6 % 4 ? 1 : 0);
        assertThat(Data.warnings(data.estimate(
                                Data.analysis("--covariates factor(year),factor(unit) --estimator regression")))
                        .contains("staggered-treatment"))
                .isEqualTo(warns);
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theDefaultBalancesWithinThousandsOfSites(boolean complianceVaries) {
        Data many = new Data(160_000, 2);
        double[] site = many.put("site", i -> i % 4000);
        double[] x = many.put("x", i -> many.random.nextGaussian());
        double[] z = many.put("z", i -> many.coin(0.4 * Math.sin(site[i]) + 0.4 * Math.abs(x[i]) - 0.3));
        double[] t = many.put(
                "t",
                i -> many.random.nextDouble() < 0.1 + z[i] * (complianceVaries ? 0.2 + 0.6 * (site[i] % 2) : 0.5)
                        ? 1
                        : 0);
        many.put("y", i -> t[i] + 2 * Math.sin(site[i]) + Math.abs(x[i]) + many.random.nextGaussian());
        Estimate estimate = many.estimate(Data.analysis("--instrument z --covariates x,factor(site)"));
        assertThat(estimate.value()).isCloseTo(1, within(3 * estimate.standardError()));
        assertThat(Data.warnings(estimate)).isEqualTo(complianceVaries ? List.of("extrapolated-effect") : List.of());
    }
}
