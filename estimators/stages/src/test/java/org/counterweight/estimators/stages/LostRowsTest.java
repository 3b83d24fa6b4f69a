package org.counterweight.estimators.stages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The default for missing values. */
class LostRowsTest {
    private static final String CALL = "--covariates a,b,c ";

    /** The ATE is 1, and the effect grows with a and with the size of b. */
    private static Data complete(int rows, long seed) {
        Data data = new Data(rows, seed);
        double[] a = data.put("a", i -> data.random.nextGaussian());
        double[] b = data.put("b", i -> data.random.nextGaussian());
        double[] c = data.put("c", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> data.coin(0.5 * a[i] + 0.3 * c[i]));
        data.put(
                "y",
                i -> t[i] * (1 + 0.6 * a[i] + Math.abs(b[i]) - Math.sqrt(2 / Math.PI))
                        + a[i]
                        + c[i]
                        + data.random.nextGaussian());
        return data;
    }

    private static Data losing(Data data, String column, IntToDoubleFunction logOdds) {
        double[] values = data.get(column);
        data.put(column, i -> data.coin(logOdds.applyAsDouble(i)) == 1 ? Double.NaN : values[i]);
        return data;
    }

    /** Outcomes are lost by the size of b, and c by a, which has a few gaps of its own. */
    private static Data gappy(int rows, long seed) {
        Data data = complete(rows, seed);
        losing(data, "y", i -> -2.2 + 1.3 * Math.abs(data.get("b")[i]));
        losing(data, "c", i -> -1.4 + data.get("a")[i]);
        return losing(data, "a", i -> -4);
    }

    @Test
    void theDefaultWeightsAndSaysSoWhereDroppingIsBiased() {
        Data data = gappy(20_000, 1);
        Estimate weighted = data.estimate(Data.analysis(CALL));
        assertThat(weighted.value()).isCloseTo(1, within(3 * weighted.standardError()));
        assertThat(Data.warnings(weighted)).isEmpty();
        assertThat(weighted.notes().get("Missing values")).contains("The outcome is missing", "gaps in a and c");
        assertThat(weighted.provenance().options()).containsEntry("missing", "weight");
        assertThat(weighted.terms().get("balance").names()).noneMatch(name -> name.contains("missing"));
        assertThat(data.estimate(Data.analysis(CALL + "--missing drop")).value())
                .isLessThan(1 - 6 * weighted.standardError());
    }

    @Test
    @Tag("slow")
    void intervalsCover() {
        assertThat(MonteCarlo.of("lost rows", seed -> gappy(2000, seed).table(), 1, 400, CALL)
                        .coverage())
                .isBetween(0.92, 0.98);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"--estimator regression", "--estimator calibration --degree 1", "--variance efficient-bound"})
    void aTextbookCallOrOneThatCannotBeWeightedDropsAndWarns(String flags) {
        Data data = gappy(1000, 2);
        Estimate estimate = data.estimate(Data.analysis(CALL + flags));
        Data.assertSame(estimate, data.estimate(Data.analysis(CALL + flags + " --missing drop")));
        assertThat(Data.warnings(estimate)).contains("rows-dropped");
    }

    @Test
    void whereNoWeightsExistTheRowsAreDroppedWithTheReason() {
        Data data = complete(1000, 3);
        data.put("far", i -> i % 5 == 0 ? 1 : 0);
        losing(data, "y", i -> i % 5 == 0 ? 99 : -2);
        Estimate estimate = data.estimate(Data.analysis("--covariates a,far"));
        Estimate dropped = data.estimate(Data.analysis("--covariates a,far --missing drop"));
        Data.assertSame(estimate, dropped);
        assertThat(estimate.rows()).isEqualTo(dropped.rows());
        assertThat(estimate.warnings())
                .anyMatch(warning -> warning.code().equals("rows-dropped")
                        && warning.message().contains("far sets apart"));
    }

    @Test
    void aRareLevelThatLostEveryOutcomeDoesNotStopTheWeights() {
        Data data = gappy(2000, 4);
        data.put("level", i -> i < 6 ? 3 : i % 3);
        losing(data, "y", i -> i < 6 ? 99 : -99);
        Estimate estimate = data.estimate(Data.analysis("--covariates a,b,c,factor(level)"));
        assertThat(estimate.notes()).containsKey("Missing values");
        assertThat(Data.warnings(estimate)).isEmpty();
    }

    @Test
    void aCovariateThatCostsMostRowsIsRefusedWithTheChoices() {
        Data data = losing(complete(600, 5), "b", i -> 1);
        assertThatThrownBy(() -> data.estimate(Data.analysis(CALL)))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(
                        "'b' is missing in",
                        "Leave it out",
                        "--missing indicator",
                        "--missing weight",
                        "--missing drop");
    }

    @Test
    void sensitivityRankingAndRowsEffectsStayWithTheWeights() {
        Data data = gappy(2500, 6);
        Estimate plain = data.estimate(Data.analysis(CALL));
        Estimate more =
                data.estimate(Data.analysis(CALL + "--sensitivity --rank 2").withRowDetails());
        Data.assertSame(more, plain);
        assertThat(more.notes().get("Ranking")).doesNotContain("none");
        Estimate dropped = data.estimate(Data.analysis(CALL + "--sensitivity --missing drop"));
        assertThat(more.sensitivity().orElseThrow().bias()
                        / dropped.sensitivity().orElseThrow().bias())
                .isBetween(0.9, 1.2);
        Column effects = more.rowDetails().orElseThrow().column("effect");
        assertThat(IntStream.range(0, data.rows))
                .allMatch(i -> Double.isNaN(effects.value(i)) == Double.isNaN(data.get("a")[i] + data.get("c")[i]));
    }

    @Test
    void inAComparisonEachEstimatorDoesWhatItWouldAlone() {
        Data data = gappy(800, 7);
        Map<String, Attempt> both =
                Data.ENGINE.compare(data.table(), Data.analysis(CALL), List.of("calibration", "regression"));
        both.forEach((id, attempt) ->
                Data.assertSame(attempt.orThrow(), data.estimate(Data.analysis(CALL + "--estimator " + id))));
    }

    @Test
    void theWeightsDoNotLetARowPredictItselfThroughItsJudge() {
        IntFunction<Table> tables = seed -> {
            Data data = new Data(2000, seed);
            double[] leniency = data.random.doubles(100, -0.7, 0.7).toArray();
            double[] judge = data.put("judge", i -> i % 100);
            double[] hidden = data.put("hidden", i -> data.random.nextGaussian());
            double[] t = data.put("t", i -> leniency[(int) judge[i]] + hidden[i] > 0 ? 1 : 0);
            data.put("y", i -> t[i] + hidden[i]);
            return losing(data, "y", i -> -0.7).table();
        };
        MonteCarlo study = MonteCarlo.of("lost outcomes", tables, 1, 30, "--instrument factor(judge)");
        assertThat(study.estimates())
                .hasSize(30)
                .allMatch(estimate -> estimate.notes().containsKey("Missing values"));
        assertThat(study.bias()).isCloseTo(0, within(0.2));
    }
}
