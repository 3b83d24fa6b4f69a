package org.counterweight.estimators.unconfounded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NoFeasibleSolutionException;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.result.Estimate;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The calibration solver and the bases at their edges. */
class CalibrationTest {
    private static Estimate run(Data data, String flags) {
        return data.estimate(Data.analysis(flags));
    }

    @ParameterizedTest
    @CsvSource({
        "inverse-logistic,1",
        "exponential,0",
        "empirical-likelihood,0",
        "cressie-read,0",
        "cressie-read --cressie-read-power -0.5,0"
    })
    @Tag("slow")
    void findsWeightsExactlyWhenALinearProgramDoes(String objective, double least) {
        int feasible = 0;
        for (int seed = 0; seed < 150; seed++) {
            Data data = new Data(50, seed);
            double[] a = data.put("a", i -> data.random.nextGaussian());
            double[] b = data.put("b", i -> Math.exp(data.random.nextGaussian()));
            double[] c = data.put("c", i -> data.random.nextGaussian());
            double selection = seed / (least == 0 ? 8.0 : 40.0);
            data.put("t", i -> data.coin(selection * a[i] - 0.5 * c[i]));
            data.put("y", i -> a[i] + b[i] + data.random.nextGaussian());
            String call = "--covariates a,b,c --degree 1 --objective " + objective;
            if (reachable(data, 0, least) && reachable(data, 1, least)) {
                feasible++;
                assertThat(run(data, call).balance().orElseThrow().differences())
                        .allMatch(gap -> Math.abs(gap.after()) < 1e-7);
            } else {
                assertThatThrownBy(() -> run(data, call))
                        .as("seed %d", seed)
                        .isInstanceOf(NoSolutionException.class)
                        .hasMessageContaining(separated(data, a) ? "a separates the arms" : "no solution exists");
            }
        }
        assertThat(feasible).as("both outcomes occur").isBetween(10, 140);
    }

    private static boolean separated(Data data, double[] covariate) {
        double[] arm = data.get("t");
        return IntStream.range(0, data.rows)
                .filter(i -> arm[i] == 1)
                .allMatch(i -> IntStream.range(0, data.rows).allMatch(j -> arm[j] == 1 || covariate[j] < covariate[i]));
    }

    private static boolean reachable(Data data, int arm, double least) {
        int[] rows = IntStream.range(0, data.rows)
                .filter(i -> data.get("t")[i] == arm)
                .toArray();
        data.put("1", i -> 1);
        List<LinearConstraint> balance = new ArrayList<>();
        for (String name : List.of("1", "a", "b", "c")) {
            double[] values =
                    Arrays.stream(rows).mapToDouble(i -> data.get(name)[i]).toArray();
            balance.add(new LinearConstraint(
                    values,
                    Relationship.EQ,
                    Arrays.stream(data.get(name)).sum()
                            - least * Arrays.stream(values).sum()));
        }
        try {
            new SimplexSolver()
                    .optimize(
                            new MaxIter(1000),
                            new LinearObjectiveFunction(new double[rows.length], 0),
                            new LinearConstraintSet(balance),
                            new NonNegativeConstraint(true));
            return true;
        } catch (NoFeasibleSolutionException infeasible) {
            return false;
        }
    }

    @ParameterizedTest
    @CsvSource({
        "-1,quadratic",
        "0,exponential",
        "1e-9,exponential",
        "0.999999999,empirical-likelihood",
        "1,empirical-likelihood"
    })
    void cressieReadJoinsTheOtherObjectives(String power, String objective) {
        Data data = Data.confounded(800, 1);
        Data.assertSame(
                run(data, "--covariates a,b,c --degree 2 --objective cressie-read --cressie-read-power " + power),
                run(data, "--covariates a,b,c --degree 2 --objective " + objective));
    }

    @Test
    void inverseLogisticMeansTheOddsForTheAtt() {
        Data data = Data.confounded(800, 2);
        Data.assertSame(
                run(data, "--covariates a,b,c --estimand att"),
                run(data, "--covariates a,b,c --estimand att --objective exponential"));
    }

    @Test
    void hermiteSpansThePowersEvenWhereTheyAreNearlyDependent() {
        Data data = Data.confounded(3000, 3).change("b", v -> v * v * v);
        Estimate powers = run(data, "--covariates b --estimator regression --degree 9");
        Data.assertSame(run(data, "--covariates b --estimator regression --degree 9 --basis hermite"), powers);
        assertThat(powers.terms().get("covariates").names()).hasSize(10);
    }

    @Test
    void aLinearSplineSpansTheHingeAtTheMedian() {
        Data data = Data.confounded(801, 4);
        double[] a = data.get("a");
        double median = Arrays.stream(a).sorted().toArray()[400];
        data.put("hinge", i -> Math.max(0, a[i] - median));
        Data.assertSame(
                run(data, "--covariates a --basis spline --knots 1 --degree 1"),
                run(data, "--covariates a,hinge --degree 1"));
    }

    @Test
    void dependentTermsAreReportedButAnIndicatorsPowersAreNot() {
        Data data = Data.confounded(800, 5);
        data.put("sum", i -> 3 * data.get("a")[i] - data.get("b")[i]);
        data.put("notC", i -> 1 - data.get("c")[i]);
        data.put("one", i -> 1);
        Estimate redundant = run(data, "--covariates a,b,c,sum,notC,one --degree 1 --no-terms-check");
        Data.assertSame(redundant, run(data, "--covariates a,b,c --degree 1"));
        assertThat(redundant.terms().get("balance").aliased()).containsExactly("sum", "notC", "one");
        assertThat(Data.warnings(redundant)).containsExactly("aliased-terms");
        assertThat(run(data, "--covariates a,b,c --degree 3").warnings()).isEmpty();
    }

    @Test
    void aNearlyDependentTermIsKeptAndCounts() {
        Data data = Data.confounded(800, 6);
        data.put("near", i -> data.get("a")[i] + 1e-6 * data.get("b")[i]);
        Data.assertSame(run(data, "--covariates a,near --degree 1"), run(data, "--covariates a,b --degree 1"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"inverse-logistic", "exponential", "empirical-likelihood", "quadratic"})
    void aLevelAmongControlsAloneBarsTheAteButNotTheAtt(String objective) {
        Data data = Data.confounded(800, 7);
        double[] rare = data.put("rare", i -> data.get("t")[i] == 0 && i % 10 == 0 ? 1 : 0);
        String call = "--covariates a,b,rare --degree 1 --objective " + objective;
        assertThatThrownBy(() -> run(data, call))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContainingAll("The treated rows", "gap is in rare");
        if (!objective.equals("quadratic")) {
            Data without = data.select(
                    IntStream.range(0, 800).filter(i -> rare[i] == 0).toArray());
            Data.assertSame(
                    run(data, call + " --estimand att"), run(without, call.replace(",rare", "") + " --estimand att"));
        }
    }

    @Test
    @Tag("slow")
    void aLargeSampleStartsFromAThinnedOneAndEndsAtTheSameAnswer() {
        Data small = Data.confounded(1000, 8);
        Data large = small.select(IntStream.range(0, 64_000).map(i -> i / 64).toArray());
        for (String call : List.of("--instrument z --form ratio", "--objective empirical-likelihood")) {
            Estimate once = run(small, call + " --covariates a,b,c --degree 2 --weights s --variance sandwich");
            Estimate repeated = run(large, call + " --covariates a,b,c --degree 2 --weights s --variance sandwich");
            assertThat(repeated.value()).isCloseTo(once.value(), within(1e-8));
            assertThat(8 * repeated.standardError()).isCloseTo(once.standardError(), within(1e-8));
        }
    }

    @Test
    void perfectComplianceGivesTheUnconfoundedEstimateAndSaysSo() {
        Data data = Data.confounded(800, 9);
        data.put("z", i -> data.get("t")[i]);
        Estimate instrumented = run(data, "--covariates a,b,c --degree 1 --instrument z");
        Data.assertSame(instrumented, run(data, "--covariates a,b,c --degree 1"));
        assertThat(Data.warnings(instrumented))
                .as("the outcome is curved in a")
                .containsExactly("instrument-is-treatment", "terms-too-simple");
    }

    @Test
    void whichLevelOfTheInstrumentIsOnDoesNotMatter() {
        Estimate plain = run(Data.confounded(800, 10), "--covariates a,b,c --instrument z");
        Data.assertSame(
                run(Data.confounded(800, 10).change("z", v -> 1 - v), "--covariates a,b,c --instrument z"), plain);
    }

    @Test
    void anIrrelevantInstrumentIsFlaggedOrRefused() {
        Data data = Data.confounded(800, 11);
        data.put("z", i -> data.coin(0));
        assertThat(Data.warnings(run(data, "--instrument z --covariates a --estimand late")))
                .contains("weak-instrument");
        assertThat(Data.warnings(run(data, "--instrument z --covariates a --estimator 2sls")))
                .contains("weak-instrument");
        assertThat(Data.warnings(run(data, "--instrument z --covariates a"))).contains("weak-compliance");
        data.put("z", i -> i % 2);
        data.put("t", i -> i % 4 < 2 ? 1 : 0);
        for (String call : List.of("--estimand ate", "--estimand late", "--estimator 2sls")) {
            assertThatThrownBy(() -> run(data, "--instrument z " + call)).isInstanceOf(NoSolutionException.class);
        }
    }

    @ParameterizedTest
    @CsvSource({"auto,3", "ahz,2", "ahz-preprint,2"})
    void onlyTheDefaultRuleSeesCurvature(String rule, int terms) {
        Data data = Data.confounded(4000, 12);
        data.put("y", i -> 3 * data.get("a")[i] * data.get("a")[i] + data.random.nextGaussian());
        int chosen = run(data, "--covariates a --instrument z --selection " + rule)
                .terms()
                .get("balance")
                .names()
                .size();
        assertThat(Math.min(3, chosen)).isEqualTo(terms);
    }
}
