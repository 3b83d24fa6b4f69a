package org.counterweight.estimators.unconfounded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.rows.Summary;
import org.counterweight.engine.Analysis;
import org.counterweight.report.TextReport;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimators that assume no unmeasured confounding. */
class UnconfoundedTest {
    /** The propensity is logistic and the outcome linear in a and b. With a shift, clusters share noise and treatment. */
    private static Data linear(int rows, int seed, double shift) {
        Data data = new Data(rows, seed);
        double[][] shared = {
            data.random.doubles(rows, -1.7, 1.7).toArray(),
            data.random.doubles(rows).toArray()
        };
        double[] g = data.put("g", i -> Math.floorDiv(i, 10));
        double[] a = data.put("a", i -> data.random.nextGaussian());
        double[] b = data.put("b", i -> data.random.nextGaussian());
        double[] p = data.put("p", i -> 1 / (1 + Math.exp(0.2 - 0.6 * a[i] + 0.3 * b[i])));
        double[] t = data.put("t", i -> (shift > 0 ? shared[1][(int) g[i]] : data.random.nextDouble()) < p[i] ? 1 : 0);
        data.put("y", i -> 2 + t[i] * (1 + b[i]) + a[i] + shift * shared[0][(int) g[i]] + data.random.nextGaussian());
        data.put("s", i -> 0.5 + data.random.nextDouble());
        return data;
    }

    private static Estimate run(Data data, String flags) {
        return data.estimate(Data.analysis(flags));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ipw",
                "ipw --no-normalize",
                "ipw --propensity-columns p",
                "aipw",
                "normalized-aipw --weights s",
                "tmle",
                "matching",
                "matching --weights s",
                "cbps",
                "cbps --overidentified",
                "optimal-cbps",
                "optimal-cbps --variance efficient-bound",
                "aipw --learners linear,logistic",
                "multiply-robust"
            })
    @Tag("slow")
    void intervalsCoverWhenTheModelsAreRight(String estimator) {
        MonteCarlo study = MonteCarlo.of(
                estimator, seed -> linear(600, seed, 0).table(), 1, 300, "--covariates a,b --estimator " + estimator);
        assertThat(study.failures()).isZero();
        // Matching's error takes a fitted score as known, which is conservative for the ATE.
        assertThat(study.coverage()).isBetween(0.91, estimator.startsWith("matching") ? 0.995 : 0.985);
    }

    @Test
    @Tag("slow")
    void matchingCoversWithClustersOnlyIfToldOfThem() {
        String call = "--estimator matching --propensity-columns p";
        assertThat(MonteCarlo.of("clustered", seed -> linear(800, seed, 2).table(), 1, 300, call + " --cluster g")
                        .coverage())
                .isBetween(0.91, 0.985);
        assertThat(MonteCarlo.of("unclustered", seed -> linear(800, seed, 2).table(), 1, 300, call)
                        .coverage())
                .isLessThan(0.85);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ipw",
                "ipw --no-normalize",
                "aipw",
                "normalized-aipw",
                "cbps",
                "cbps --overidentified",
                "matching",
                "matching --propensity-model cbps"
            })
    void focalEstimandsAverageOverTheirArm(String estimator) {
        Data data = linear(20_000, 1, 0);
        for (int arm = 0; arm < 2; arm++) {
            int focal = arm;
            double truth = IntStream.range(0, data.rows)
                    .filter(i -> data.get("t")[i] == focal)
                    .mapToDouble(i -> 1 + data.get("b")[i])
                    .average()
                    .orElseThrow();
            Estimate estimate = run(
                    data, "--covariates a,b --estimand " + (arm == 1 ? "att" : "atc") + " --estimator " + estimator);
            assertThat(estimate.value()).isCloseTo(truth, within(3 * estimate.standardError()));
            assertThat(estimate.standardError()).isLessThan(0.04);
        }
    }

    @Test
    void cbpsForTheAttIsEntropyBalancing() {
        Data data = linear(500, 2, 0);
        Data.assertSame(
                run(data, "--covariates a,b --estimand att --estimator cbps --variance sandwich"),
                run(data, "--covariates a,b --estimand att --degree 1 --variance sandwich"));
    }

    @Test
    void matchingAgreesWithASmallCaseWorkedOnPaper() {
        Table table = Table.empty()
                .with("t", new double[] {1, 1, 1, 0, 0, 0})
                .with("p", new double[] {0.3, 0.32, 0.7, 0.31, 0.69, 0.69})
                .with("y", new double[] {5, 7, 10, 2, 3, 5});
        Estimate att =
                Data.estimate(table, Data.analysis("--estimator matching --propensity-columns p --estimand att"));
        // The differences are 3, 5 and 6. The first control is used twice, and its noise is (2 - 4)^2 / 1.5.
        assertThat(att.value()).isCloseTo(14.0 / 3, within(1e-12));
        assertThat(att.standardError()).isCloseTo(Math.sqrt(14.0 / 3 + 2 * 4 / 1.5) / 3, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({"right,wrong,true", "wrong,right,true", "wrong,wrong,false"})
    @Tag("slow")
    void multiplyRobustNeedsAnyOneRightModel(String propensity, String outcome, boolean consistent) {
        Data data = new Data(200_000, 3);
        double[] a = data.put("a", i -> 4 * data.random.nextDouble() - 2);
        double[] b = data.put("b", i -> data.random.nextGaussian());
        double[] p = data.put("pright", i -> 1 / (1 + Math.exp(0.7 - 0.5 * a[i] * a[i] - 0.3 * a[i])));
        data.put("pwrong", i -> 1 / (1 + Math.exp(-0.3 * a[i])));
        data.put("pother", i -> 1 / (1 + Math.exp(b[i])));
        double[] m0 = data.put("m0right", i -> 3 * Math.cos(1.5 * a[i]) + b[i]);
        double[] m1 = data.put("m1right", i -> m0[i] + 1 + a[i]);
        data.put("m0wrong", i -> a[i] - b[i]);
        data.put("m1wrong", i -> a[i] + b[i]);
        double[] t = data.put("t", i -> data.random.nextDouble() < p[i] ? 1 : 0);
        data.put("y", i -> (t[i] == 1 ? m1[i] : m0[i]) + data.random.nextGaussian());
        Estimate estimate = run(
                data,
                "--estimator multiply-robust --propensity-columns pother,p" + propensity
                        + " --treated-outcome-columns b,m1" + outcome + " --control-outcome-columns b,m0" + outcome);
        assertThat(estimate.standardError()).isLessThan(0.02);
        assertThat(Math.abs(estimate.value() - 1) < 3 * estimate.standardError())
                .isEqualTo(consistent);
    }

    @Test
    void dozensOfNearlyCollinearPredictionsSpanWhatTheyAreMadeOf() {
        Data data = linear(1000, 4, 0);
        List<String> names = new ArrayList<>();
        for (int m = 1; m <= 40; m++) {
            double small = 1e-4 * m;
            names.add("m" + m);
            data.put(
                    "m" + m, i -> data.get("a")[i] + small * data.get("b")[i] + small * small * 100 * data.get("p")[i]);
        }
        String columns = String.join(",", names);
        Data.assertSame(
                run(
                        data,
                        "--estimator multiply-robust --treated-outcome-columns " + columns
                                + " --control-outcome-columns " + columns),
                run(data, "--covariates a,b,p --degree 1 --objective empirical-likelihood"));
    }

    @Test
    @Tag("slow")
    void hansensTestHoldsItsSizeAndSeesAWrongPropensity() {
        Predicate<Estimate> rejects = estimate -> Data.warnings(estimate).contains("overidentification-rejected");
        String call = "--covariates a,b --estimator optimal-cbps --baseline-terms a,b --effect-terms b";
        assertThat(MonteCarlo.of("J", seed -> linear(1500, seed, 0).table(), 1, 200, call)
                        .share(rejects))
                .isBetween(0.01, 0.12);
        assertThat(MonteCarlo.of("clustered J", seed -> linear(1500, seed, 1).table(), 1, 200, call + " --cluster g")
                        .share(rejects))
                .isBetween(0.01, 0.12);
        assertThat(run(Data.confounded(5000, 5), "--treatment z --covariates a,b --estimator cbps --overidentified"))
                .matches(rejects);
    }

    @Test
    void theSieveFormGivesThePropensityATermForEachEquation() {
        Estimate estimate = run(
                linear(4000, 6, 0),
                "--covariates a,b --estimator optimal-cbps --degree 2 --baseline-terms a,b --effect-terms 1,b");
        assertThat(estimate.terms().get("propensity").names()).containsExactly("1", "a", "b", "a^2", "b^2");
        assertThat(estimate.value()).isCloseTo(1, within(3 * estimate.standardError()));
    }

    @Test
    void aVanishingRidgeIsExactCalibrationAndALargerOneLeavesMore() {
        Data data = linear(800, 7, 0);
        Data.assertSame(
                run(data, "--covariates a,b --degree 2 --ridge 1e-8"), run(data, "--covariates a,b --degree 2"));
        Estimate loose = run(data, "--covariates a,b --degree 1 --ridge 1");
        assertThat(loose.statistics().get("imbalance-left"))
                .isGreaterThan(10
                        * run(data, "--covariates a,b --degree 1 --ridge 0.01")
                                .statistics()
                                .get("imbalance-left"));
        assertThat(Data.warnings(loose)).contains("inexact-balance", "residual-imbalance");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ipw",
                "aipw",
                "tmle",
                "cbps",
                "optimal-cbps",
                "matching",
                "ipw --estimand att",
                "cbps --estimand att"
            })
    void aLevelAmongTheTreatedAloneHasNoSolution(String estimator) {
        Data data = linear(600, 8, 0);
        data.put("rare", i -> data.get("t")[i] == 1 && i % 20 == 0 ? 1 : 0);
        assertThatThrownBy(() -> run(data, "--covariates a,b,rare --estimator " + estimator))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("rare");
    }

    @Test
    void threeLevelsGiveMeansContrastsAndTheirCovariance() {
        Data data = linear(6000, 9, 0);
        double[] t = data.put("t", i -> data.coin(data.get("a")[i]) + data.coin(-data.get("b")[i]));
        data.put("y", i -> t[i] * t[i] + 2 * data.get("a")[i] + data.get("b")[i] + data.random.nextGaussian());
        Analysis analysis = Data.analysis("--covariates a,b --degree 1");
        Estimate estimate = data.estimate(analysis);
        SetEstimate contrasts = estimate.set("contrasts").orElseThrow();
        assertThat(estimate.set("means").orElseThrow().targets())
                .extracting(mean -> mean.of().get("level"))
                .containsExactly("0", "1", "2");
        assertThat(estimate.set("effects").orElseThrow().targets()).isEqualTo(contrasts.targets());
        TargetEstimate top = contrasts.targets().get(1);
        assertThat(top.value()).isCloseTo(4, within(3 * top.standardError()));
        assertThat(contrasts.targets().get(0).standardError()).isCloseTo(estimate.standardError(), within(1e-12));

        Estimate other = data.estimate(analysis.withReference("1").withTreated("2"));
        List<List<Double>> v = contrasts.covariance();
        assertThat(other.value()).isCloseTo(top.value() - estimate.value(), within(1e-9));
        assertThat(other.standardError())
                .isCloseTo(
                        Math.sqrt(
                                v.get(0).get(0) + v.get(1).get(1) - 2 * v.get(0).get(1)),
                        within(1e-9));
        assertThat(TextReport.of(estimate)).contains("t = 2", "Contrast with t = 0", "all the means are equal");
        assertThatThrownBy(() -> data.estimate(analysis.withEstimator("aipw")))
                .hasMessageContaining("needs two levels");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ipw --overidentified",
                "cbps --no-normalize",
                "cbps --ridge 0.1",
                "aipw --folds 3",
                "aipw --select auc",
                "aipw --clip 0.1",
                "ipw --propensity-columns p --degree 2",
                "aipw --learners lasso --degree 2",
                "aipw --learners lasso --network-grid paper",
                "multiply-robust --propensity-columns p --folds 3",
                "multiply-robust --objective quadratic",
                "matching --variance sandwich",
                "aipw --variance weights-only",
                "regression --variance efficient-bound",
                "tmle --estimand att",
                "aipw --learners linear",
                "ipw --propensity-columns a",
                "optimal-cbps --covariates a,b,s --baseline-terms a --effect-terms b",
                "ipw --propensity-columns t"
            })
    void whatDoesNotApplyIsRefused(String call) {
        assertThatThrownBy(() -> run(linear(200, 10, 0), "--covariates a,b --estimator " + call))
                .isInstanceOf(InputException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"joint-network", "double-network", "lasso --interactions"})
    @Tag("slow")
    void flexibleLearnersRemoveTheBiasThatLinearOnesLeave(String learner) {
        Data data = Data.confounded(3000, 11);
        data.put("y", i -> data.get("z")[i] + 4 * data.get("a")[i] * data.get("a")[i] + data.random.nextGaussian());
        String call = "--treatment z --covariates a,b,c --estimator aipw --learners ";
        Estimate flexible = run(data, call + learner);
        assertThat(flexible.value()).isCloseTo(1, within(3 * flexible.standardError()));
        assertThat(run(data, call + "linear,logistic").value()).isGreaterThan(1 + 5 * flexible.standardError());
    }

    @Test
    void learnersDependOnTheSeedButNotTheThreads() {
        Data data = Data.confounded(1500, 12);
        List<Integer> done = new ArrayList<>();
        Analysis analysis = Data.analysis(
                "--covariates a,b,c --cluster g --estimator normalized-aipw --learners lasso,joint-network,linear,logistic --folds 2");
        Estimate serial = data.estimate(analysis.withThreads(1).withProgress((what, jobs, total) -> done.add(jobs)));
        assertThat(data.estimate(analysis.withThreads(2)).value()).isEqualTo(serial.value());
        assertThat(data.estimate(analysis.withSeed(2)).value()).isNotEqualTo(serial.value());
        assertThat(done).isSorted().endsWith(8);
        assertThat(serial.selections().get(0).candidates())
                .extracting(Selection.Candidate::description)
                .contains("lasso", "logistic with linear");
    }

    @ParameterizedTest
    @CsvSource({"auc,column p with", "r-squared,with columns m1"})
    void selectionPicksTheRightColumns(String criterion, String chosen) {
        Data data = linear(2000, 13, 0);
        data.put("half", i -> 0.5);
        data.put("m0", i -> 2 + data.get("a")[i]);
        data.put("m1", i -> 3 + data.get("a")[i] + data.get("b")[i]);
        Selection selection = run(
                        data,
                        "--estimator aipw --propensity-columns half,p --treated-outcome-columns a,m1 --control-outcome-columns b,m0 --select "
                                + criterion)
                .selections()
                .get(0);
        assertThat(selection.candidates().get(selection.chosen()).description()).contains(chosen);
        assertThat(selection.candidates().get(0).losses().get("auc")).isEqualTo(-0.5);
    }

    @Test
    void crossFittingNeverLearnsFromARowsOwnCluster() {
        Summary learnt = run(linear(500, 14, 1), "--covariates a --cluster g --estimator aipw --learners fold-spy")
                .fitted()
                .get("propensity");
        assertThat(learnt.max()).isCloseTo(0.5, within(1e-12));
    }

    @Test
    void aComparisonUsesTheSameRowsThroughoutAndSurvivesAFailure() {
        Data data = Data.confounded(600, 1);
        Analysis analysis = Analysis.of("y", "t").withDegree(1);
        data.get("a")[3] = Double.NaN;
        data.put("rare", i -> data.get("t")[i] == 1 && i % 20 == 0 ? 1 : 0);
        Map<String, Attempt> attempts = Data.ENGINE.compare(
                data.table(), analysis.withCovariates("a", "rare"), List.of("calibration", "naive", "regression"));
        assertThat(attempts.get("calibration")).isInstanceOf(Attempt.Failed.class);
        assertThat(attempts.get("naive").orThrow().rows())
                .isEqualTo(attempts.get("regression").orThrow().rows());
    }
}
