package org.counterweight.estimators.stages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.engine.Analysis;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each stage against the same analysis done by hand. */
class StagesTest {
    private final Data data = Data.confounded(1500, 1);

    private Estimate run(String flags) {
        return data.estimate(Data.analysis("--covariates a,b,c " + flags).withRowDetails());
    }

    private static double[] details(Estimate estimate, String name) {
        Column column = estimate.rowDetails().orElseThrow().column(name);
        return IntStream.range(0, column.size()).mapToDouble(column::value).toArray();
    }

    private double mean(double[] weights, String name, IntPredicate rows) {
        return IntStream.range(0, data.rows)
                        .filter(rows)
                        .mapToDouble(i -> weights[i] * data.get(name)[i])
                        .sum()
                / IntStream.range(0, data.rows)
                        .filter(rows)
                        .mapToDouble(i -> weights[i])
                        .sum();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"--degree 1 --cluster g", "--estimator matching", "--estimator aipw --weights s --estimand att"})
    void trimmingIsTheAnalysisOfTheRowsThatItKeeps(String flags) {
        data.put("t", i -> data.coin(4 * data.get("a")[i]));
        double[] chance =
                details(run("--estimator ipw" + (flags.contains("weights") ? " --weights s" : "")), "propensity");
        data.put("kept", i -> chance[i] >= 0.1 && chance[i] <= 0.9 ? 1 : 0);
        Estimate trimmed = run(flags + " --trim 0.1");
        Data.assertSame(trimmed, run(flags + " --where kept==1"));
        assertThat(details(trimmed, "used")).isEqualTo(data.get("kept"));
        assertThat(Data.warnings(trimmed)).contains("trimmed").doesNotContain("poor-overlap");
    }

    @Test
    void automaticTrimmingSolvesCrumpsEquationAndCuresSeparation() {
        data.put("t", i -> data.coin(5 * data.get("a")[i]));
        Estimate plain = run("--estimator ipw");
        assertThat(plain.warnings())
                .anyMatch(warning -> warning.code().equals("poor-overlap")
                        && warning.message().contains("--estimand ato")
                        && warning.message().contains("--trim"));
        double least = run("--trim auto").statistics().get("trim");
        double bound = 1 / (least * (1 - least));
        assertThat(2
                        * Arrays.stream(details(plain, "propensity"))
                                .map(p -> 1 / (p * (1 - p)))
                                .filter(g -> g <= bound)
                                .average()
                                .orElseThrow())
                .isCloseTo(bound, withinPercentage(2));

        data.put("c", i -> data.get("t")[i] == 0 && i % 3 == 0 ? 1 : 0);
        assertThatThrownBy(() -> run("--degree 1")).hasMessageContaining("--trim auto");
        assertThat(run("--degree 1 --trim 0.05").rows().used()).isLessThan(1300);
    }

    @Test
    void aRareTreatmentIsNotPoorOverlap() {
        data.put("t", i -> data.coin(-3.5 + 0.5 * data.get("a")[i]));
        assertThat(Data.warnings(run("--estimator ipw"))).doesNotContain("poor-overlap");
        assertThat(Data.warnings(run("--degree 1"))).doesNotContain("poor-overlap");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--estimator regression",
                "--estimator aipw",
                "--instrument z --degree 2 --form balanced",
                "--instrument z --estimator 2sls",
                "--estimator naive"
            })
    void aTargetReweightsAnyEstimator(String flags) {
        Estimate carried = run(flags + " --weights s --target-means a=0.3,c=0.4");
        double[] weights =
                details(run("--estimator regression --weights s --target-means a=0.3,c=0.4"), "final_weight");
        assertThat(mean(weights, "a", i -> true)).isCloseTo(0.3, within(1e-9));
        assertThat(mean(weights, "c", i -> true)).isCloseTo(0.4, within(1e-9));
        data.put("tilted", i -> weights[i]);
        assertThat(carried.value())
                .isCloseTo(
                        data.estimate(Data.analysis((flags.contains("naive") ? "" : "--covariates a,b,c ") + flags
                                        + " --weights tilted"))
                                .value(),
                        within(1e-7));
        assertThat(carried.statistics().get("effective-size"))
                .isCloseTo(
                        Math.pow(Arrays.stream(weights).sum(), 2)
                                / Arrays.stream(weights).map(w -> w * w).sum(),
                        within(1e-6));
    }

    @Test
    void aTargetTableAddsItsOwnSamplingError() {
        Data other = Data.confounded(40, 2).change("a", a -> 0.8 * a + 0.1);
        double mean = Arrays.stream(other.get("a")).average().orElseThrow();
        double variance =
                Arrays.stream(other.get("a")).map(a -> (a - mean) * (a - mean)).sum() / (40 * 40);
        DoubleFunction<Estimate> known =
                goal -> data.estimate(Data.analysis("--covariates a --degree 1 --target-means a=" + goal));
        double slope =
                (known.apply(mean + 1e-3).value() - known.apply(mean - 1e-3).value()) / 2e-3;
        Analysis analysis = Data.analysis("--covariates a --degree 1").withTable("target", other.table());
        Estimate estimate = data.estimate(analysis);
        assertThat(estimate.value()).isCloseTo(known.apply(mean).value(), within(1e-8));
        assertThat(estimate.standardError())
                .isCloseTo(
                        Math.sqrt(Math.pow(known.apply(mean).standardError(), 2) + slope * slope * variance),
                        withinPercentage(0.01));
        assertThat(data.estimate(analysis.withVariance("weighted-bootstrap")).standardError())
                .isCloseTo(estimate.standardError(), withinPercentage(10));
    }

    @Test
    void levelsAreMatchedByTheirLabels() {
        Table table = data.table()
                .with(
                        "kind",
                        IntStream.range(0, data.rows)
                                .mapToObj(i -> List.of("p", "p", "q", "r").get(i % 4))
                                .toArray(String[]::new));
        Analysis analysis = Data.analysis("--covariates kind --degree 1");
        Function<String, Estimate> toward = kinds -> Data.estimate(
                table, analysis.withTable("target", Table.empty().with("kind", kinds.split("", kinds.length()))));
        assertThat(toward.apply("rqqq").value())
                .isCloseTo(
                        Data.ENGINE
                                .estimate(table, analysis.withOption("target-means", "kind=p=0,kind=r=0.25"))
                                .value(),
                        within(1e-8));
        assertThat(toward.apply("qq").value())
                .isCloseTo(
                        Data.ENGINE
                                .estimate(table, analysis.withWhere("kind=='q'"))
                                .value(),
                        within(1e-8));
        assertThatThrownBy(() -> toward.apply("pqs"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("'s' on row 3");
        assertThatThrownBy(() -> Data.estimate(table, analysis.withOption("target-means", "kind=0.3")))
                .hasMessageContaining("kind=p=0.3");
    }

    @Test
    void aTargetOutOfReachNamesTheCovariate() {
        assertThatThrownBy(() -> run("--target-means a=0,b=40"))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("mean of 'b', 40, is out of reach");
        data.put("c", i -> data.get("a")[i] + 0.05 * data.random.nextDouble());
        assertThatThrownBy(() -> run("--target-means a=0.5,b=1,c=-0.5"))
                .isInstanceOfSatisfying(
                        NoSolutionException.class,
                        none -> assertThat(none.terms()).containsExactlyInAnyOrder("a", "c"));
        assertThat(Data.warnings(run("--degree 1 --estimator regression --target-means a=0.93")))
                .contains("extreme-weights");
    }

    @Test
    void rowsWithAnOutcomeStandForTheirArm() {
        Data.assertSame(run("--missing weight"), run(""));
        double[] y = data.get("y");
        data.put("y", i -> data.coin(-1 + 1.5 * data.get("a")[i] * data.get("t")[i]) == 1 ? Double.NaN : y[i]);
        Estimate estimate = run("--missing weight --estimator regression --weights s");
        double[] weights = details(estimate, "final_weight");
        for (double arm : new double[] {0, 1}) {
            IntPredicate rows = i -> data.get("t")[i] == arm;
            assertThat(mean(weights, "a", rows)).isCloseTo(mean(data.get("s"), "a", rows), within(1e-9));
        }
        assertThat(IntStream.range(0, data.rows)).allMatch(i -> (weights[i] == 0) == Double.isNaN(data.get("y")[i]));
        assertThat(estimate.rows().used()).isEqualTo(data.rows);
        assertThat(run("--missing weight").value())
                .isCloseTo(
                        data.change("y", value -> value + 1e9)
                                .estimate(Data.analysis("--covariates a,b,c --missing weight"))
                                .value(),
                        within(1e-5));
    }

    @Test
    void aRatioComparesTheMeansThatAreShown() {
        data.change("y", y -> y > 1.5 ? 1 : 0).put("t", i -> data.random.nextInt(3));
        List<TargetEstimate> targets = run("--scale odds-ratio --degree 1").targets();
        DoubleUnaryOperator odds = risk -> risk / (1 - risk);
        assertThat(targets.get(0).value())
                .isCloseTo(
                        odds.applyAsDouble(targets.get(2).value())
                                / odds.applyAsDouble(targets.get(1).value()),
                        within(1e-12));
        assertThat(targets.get(5).value())
                .isCloseTo(
                        odds.applyAsDouble(targets.get(3).value())
                                / odds.applyAsDouble(targets.get(1).value()),
                        within(1e-12));
        Data.assertSame(run("--scale difference --degree 1"), run("--degree 1"));
    }

    @Test
    void aRatioNeedsPositiveMeans() {
        assertThatThrownBy(() -> run("--scale odds-ratio"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("between 0 and 1");
        data.put("y", i -> data.get("t")[i] * data.coin(0));
        assertThatThrownBy(() -> run("--scale ratio"))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("The mean outcomes are 0 and");
        assertThatThrownBy(() -> run("--scale ratio --estimator regression"))
                .hasMessageContaining("only their difference");
    }
}
