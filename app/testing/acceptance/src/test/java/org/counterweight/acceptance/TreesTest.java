package org.counterweight.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.studies.Simulation;
import org.counterweight.studies.SimulationDesign;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimator, the learner and the check that are made of trees, beside the estimators that they serve. */
class TreesTest {
    private final Data data = Data.confounded(600, 1);

    /** Both the treatment and the outcome jump with a product that no main effect shows. The effect is 1 + a. */
    TreesTest() {
        double[] hidden = data.put("hidden", i -> data.get("a")[i] * (data.get("c")[i] - 0.5) > 0 ? 1 : 0);
        double[] t = data.put("t", i -> data.coin(2 * hidden[i] - 1));
        data.put("y", i -> t[i] * (1 + data.get("a")[i]) + 3 * hidden[i] + 0.3 * data.random.nextGaussian());
    }

    private Estimate run(String flags) {
        return data.estimate(Data.analysis("--covariates a,b,c,s " + flags).withRowDetails());
    }

    @Test
    void itFindsWhatMainEffectsMissAndTheCheckPointsToIt() {
        Estimate plain = run("--degree 1");
        assertThat(plain.value()).isGreaterThan(1.25);
        assertThat(plain.warnings())
                .anyMatch(warning -> warning.code().equals("terms-too-simple")
                        && warning.message().matches(".*on (a|a and c|c and a) in.*--estimator tree-calibration.*"));
        Estimate unchecked = run("--degree 1 --no-terms-check");
        Data.assertSame(unchecked, plain);
        assertThat(Data.warnings(unchecked)).doesNotContain("terms-too-simple");

        Estimate trees = run("--estimator tree-calibration");
        assertThat(trees.value()).isCloseTo(1, within(3 * trees.standardError()));
        assertThat(trees.standardError()).isLessThan(0.06);
        assertThat(trees.importance().get(0).shares().keySet().stream().limit(4))
                .contains("a", "c", "t");
        Column effects = trees.rowDetails().orElseThrow().column("effect");
        assertThat(new PearsonsCorrelation()
                        .correlation(
                                IntStream.range(0, data.rows)
                                        .mapToDouble(effects::value)
                                        .toArray(),
                                data.get("a")))
                .isGreaterThan(0.9);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--estimator regression",
                "--estimator aipw --estimand att",
                "--estimator ipw --estimand ato",
                "--degree 1 --scale ratio",
                "--degree 1 --instrument t --treatment z --estimand late"
            })
    void theCheckServesEveryEstimatorOnTerms(String flags) {
        assertThat(Data.warnings(run(flags))).contains("terms-too-simple");
    }

    @Test
    void theCheckSamplesALargeTable() {
        Data large = Data.confounded(120_000, 1);
        assertThat(Data.warnings(large.estimate(Data.analysis("--treatment z --covariates a,b,c --degree 1"))))
                .contains("terms-too-simple");
        large.put("y", i -> large.get("a")[i] + large.random.nextGaussian());
        assertThat(large.estimate(Data.analysis("--treatment z --covariates a,b,c --degree 1"))
                        .warnings())
                .isEmpty();
    }

    @Test
    @Tag("slow")
    void theSeedDecidesAndNotTheThreads() {
        Analysis analysis = Data.analysis(
                "--covariates a,c --estimator tree-calibration --estimand att --weights s --cluster g --outcome y>2 --scale ratio");
        List<Integer> progress = new ArrayList<>();
        Estimate one = data.estimate(analysis.withThreads(1).withProgress((what, done, total) -> progress.add(done)));
        assertThat(progress).hasSizeGreaterThan(1000);
        assertThat(data.estimate(analysis.withThreads(3)).covariance()).isEqualTo(one.covariance());
        assertThat(data.estimate(analysis.withSeed(2)).value())
                .isNotEqualTo(one.value())
                .isCloseTo(one.value(), within(one.standardError()));
    }

    @Test
    void asALearnerItServesTheRobustEstimators() {
        Estimate estimate = run("--estimator aipw --learners trees --folds 2");
        assertThat(estimate.value()).isCloseTo(1, within(3 * estimate.standardError()));
    }

    @Test
    void aTableTooLargeIsRefused() {
        assertThatThrownBy(() -> Data.confounded(200_001, 1)
                        .estimate(Data.analysis("--covariates a --estimator tree-calibration")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("at most 200,000 rows")
                .hasMessageContaining("Use calibration");
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"balancing,both-right", "offer,linear"})
    void theCheckIsQuietWhereTheTermsAreRight(String design, String scenario) {
        Simulation simulation = SimulationDesign.configure(design, Map.of("scenario", scenario));
        assertThat(MonteCarlo.of(
                                design,
                                seed -> simulation.draw(1000, seed),
                                simulation.effect(),
                                500,
                                simulation.roles())
                        .share(estimate -> Data.warnings(estimate).contains("terms-too-simple")))
                .isLessThanOrEqualTo(0.02);
    }

    @Test
    void aTrendCarriesOnWhereOneArmHasNoRows() {
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> x[i] > 1.2 ? 0 : data.coin(-x[i]));
        double[] effects = data.put("effect", i -> 10 * (x[i] + 2) * (x[i] + 2));
        data.put("y", i -> t[i] * effects[i] + data.get("a")[i] + data.random.nextGaussian());
        Estimate trees = data.estimate(Data.analysis("--covariates a,x --estimator tree-calibration"));
        assertThat(trees.value()).isCloseTo(Arrays.stream(effects).average().orElseThrow(), within(0.5));
    }
}
