package org.counterweight.estimators.panel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CrossSectionsTest {
    private static final String BY_COHORT = "--time year --cohort first --covariates age ";

    /** Of 30 states, 6 start in year 3 and 6 in year 4, and those grow older. Age bends the outcome, and the effect is 1. */
    private static Data surveys(int rows, long seed) {
        Data data = new Data(rows, seed);
        double[] state = data.put("state", i -> i % 30);
        double[] year = data.put("year", i -> 1 + data.random.nextInt(5));
        double[] first = data.put("first", i -> state[i] < 6 ? 3 : state[i] < 12 ? 4 : 0);
        double[] t = data.put("t", i -> first[i] > 0 && year[i] >= first[i] ? 1 : 0);
        double[] age = data.put("age", i -> data.random.nextGaussian() + (first[i] > 0 ? 0.15 * year[i] : 0));
        double[] shocks = data.random.doubles(30 * 6).toArray();
        data.put(
                "y",
                i -> t[i]
                        + age[i]
                        + 0.6 * Math.max(0, age[i] - 0.5)
                        + 0.1 * state[i]
                        + 0.2 * year[i]
                        + 0.5 * shocks[(int) (6 * state[i] + year[i])]
                        + data.random.nextGaussian());
        data.put("s", i -> 1 + data.random.nextInt(3));
        return data;
    }

    private static Estimate byCohort(Data data, String flags) {
        return data.estimate(Data.analysis("--treatment none " + BY_COHORT + flags));
    }

    @Test
    void aUnitAndATreatmentGiveTheSameAsACohortAndClusters() {
        Data data = surveys(3000, 1);
        Estimate estimate = data.estimate(Data.analysis("--unit state --time year --covariates age"));
        assertThat(estimate.clusters()).hasValue(30);
        Data.assertSame(estimate, byCohort(data, "--cluster state"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--controls not-yet", "--anticipation 1"})
    void aPanelTakenAsCrossSectionsHasTheSameEstimate(String flags) {
        Data data = surveys(150, 2);
        data.put("year", i -> 1 + Math.floorDiv(i, 30));
        data.put("y", i -> data.random.nextGaussian());
        String call = "--treatment none --time year --cohort first --variance sandwich --cluster state " + flags;
        Data.assertSame(data.estimate(Data.analysis(call)), data.estimate(Data.analysis(call + " --unit state")));
    }

    @Test
    void aWeightCountsAsSoManyRows() {
        Data data = surveys(2000, 3);
        Data copies = data.select(IntStream.range(0, data.rows)
                .flatMap(i -> IntStream.generate(() -> i).limit((long) data.get("s")[i]))
                .toArray());
        String flags = "--degree 2 --cluster state --variance sandwich ";
        Data.assertSame(byCohort(data, flags + "--weights s"), byCohort(copies, flags));
    }

    @Test
    void summingWithinClustersChangesNoError() {
        Data data = surveys(3000, 4);
        Data large = data.select(
                IntStream.range(0, 68 * data.rows).map(i -> i % data.rows).toArray());
        String flags = "--degree 1 --cluster state --variance sandwich";
        List<TargetEstimate> small = byCohort(data, flags).targets();
        List<TargetEstimate> summed = byCohort(large, flags).targets();
        assertThat(IntStream.range(0, small.size()))
                .isNotEmpty()
                .allSatisfy(j -> assertThat(summed.get(j).standardError())
                        .isCloseTo(small.get(j).standardError(), within(1e-8)));
    }

    @Test
    void theBootstrapAgreesWithTheInfluences() {
        Data data = surveys(2500, 5);
        assertThat(byCohort(data, "--degree 1 --variance bootstrap --replicates 300")
                        .standardError())
                .isCloseTo(byCohort(data, "--degree 1").standardError(), withinPercentage(15));
    }

    @Test
    void rowsThatLackACovariateAreLeftOut() {
        Data data = surveys(2500, 6);
        Data complete = data.select(IntStream.range(100, data.rows).toArray());
        Arrays.fill(data.get("age"), 0, 100, Double.NaN);
        Estimate estimate = byCohort(data, "--unit state --degree 1");
        assertThat(estimate.rows().used()).isEqualTo(2400);
        assertThat(Data.warnings(estimate)).contains("rows-dropped");
        Data.assertSame(estimate, byCohort(complete, "--unit state --degree 1"));
    }

    @Test
    void aTreatmentThatVariesWithinAUnitsPeriodIsRefused() {
        Data data = surveys(2000, 7);
        data.put("t", i -> data.get("year")[i] == 3 ? data.coin(0) : data.get("year")[i] > 3 ? 1 : 0);
        assertThatThrownBy(() -> data.estimate(Data.analysis("--unit state --time year")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("both treated and untreated rows at year = 3");
    }

    /** A skewed income enters by its logarithm, and one row in a hundred has a rare trait. */
    private static Data awkward(long seed) {
        Data data = surveys(2500, seed);
        double[] income = data.put("income", i -> Math.exp(1.2 * data.random.nextGaussian()));
        double[] rare = data.put("rare", i -> data.coin(-4.6));
        double[] y = data.get("y");
        data.put("y", i -> y[i] + Math.log(income[i]) + rare[i]);
        return data;
    }

    @Test
    void aCohortFarFromTheOthersIsRefused() {
        Data data = surveys(3000, 8);
        data.put("age", i -> data.random.nextDouble() + (data.get("first")[i] > 0 ? 2 : 0));
        assertThatThrownBy(() -> byCohort(data, ""))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("lie outside");
    }

    @Tag("slow")
    @Test
    void skewAndARareLevelDoNotStopTheDefault() {
        MonteCarlo study = MonteCarlo.of(
                "awkward cross-sections",
                seed -> awkward(seed).table(),
                1,
                200,
                "--unit state --time year --covariates age,income,rare");
        assertThat(study.failures()).isLessThanOrEqualTo(4);
        assertThat(study.coverage()).isBetween(0.92, 0.99);
    }

    @Tag("slow")
    @Test
    void theIntervalHoldsAsTheTreatedStatesGrowOlder() {
        MonteCarlo study = MonteCarlo.of(
                "cross-sections",
                seed -> surveys(6000, seed).table(),
                1,
                400,
                "--unit state --time year --covariates age");
        assertThat(study.failures()).isZero();
        assertThat(study.coverage()).isBetween(0.92, 0.98);
    }
}
