package org.counterweight.estimators.instrument;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.engine.Analysis;
import org.counterweight.studies.SimulationDesign;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BalancedFormTest {
    private static final String OFFER = "--treatment d --instrument z --covariates age,income,female";

    private static Table offer(String scenario, int rows, long seed) {
        return SimulationDesign.configure("offer", Map.of("scenario", scenario)).draw(rows, seed);
    }

    private static Estimate estimate(Table table, String flags) {
        return Data.estimate(table, Data.analysis(flags));
    }

    static TargetEstimate target(Estimate estimate, String name) {
        return estimate.targets().stream()
                .filter(target -> target.name().id().equals(name))
                .findFirst()
                .orElseThrow();
    }

    /** A covariate x on (-1, 1), an instrument that adds some compliance to a chance of 0.2, and an effect. */
    static Data encouraged(int rows, long seed, DoubleUnaryOperator compliance, DoubleUnaryOperator effect) {
        Data data = new Data(rows, seed);
        double[] x = data.put("x", i -> 2 * data.random.nextDouble() - 1);
        double[] z = data.put("z", i -> data.coin(0.5 * x[i]));
        double[] u = data.put("u", i -> data.coin(0));
        double[] t = data.put(
                "t", i -> data.random.nextDouble() < 0.15 + 0.1 * u[i] + z[i] * compliance.applyAsDouble(x[i]) ? 1 : 0);
        data.put("y", i -> t[i] * effect.applyAsDouble(x[i]) + x[i] + u[i] + 0.5 * data.random.nextGaussian());
        return data;
    }

    @ParameterizedTest
    @ValueSource(strings = {"linear", "curved"})
    @Tag("slow")
    void answersOnAStrongInstrument(String scenario) {
        MonteCarlo study = MonteCarlo.of("offer " + scenario, seed -> offer(scenario, 3000, seed), 0.3, 200, OFFER);
        assertThat(study.failures()).isZero();
        assertThat(study.rmse()).isLessThan(0.048);
        assertThat(study.coverage()).isBetween(0.91, 0.99);
        assertThat(study.share(estimate -> !Data.warnings(estimate).isEmpty())).isLessThan(0.05);
    }

    @Test
    @Tag("slow")
    void warnsWhenTheInstrumentMovesNobody() {
        MonteCarlo study = MonteCarlo.of(
                "idle instrument",
                seed -> encouraged(1000, seed, x -> 0, x -> 1).table(),
                1,
                500,
                "--instrument z --covariates x");
        assertThat(study.share(estimate -> Data.warnings(estimate).contains("weak-compliance")))
                .isGreaterThanOrEqualTo(0.95);
        assertThat(study.failures()).isLessThan(5);
    }

    @Test
    void idleCovariatesDoNotMakeEvenComplianceLookWeak() {
        MonteCarlo study = MonteCarlo.of(
                "idle covariates",
                seed -> {
                    Data data = encouraged(500, seed, x -> 0.5, x -> 1);
                    List.of("a", "b", "c", "e").forEach(name -> data.put(name, i -> data.random.nextGaussian()));
                    return data.table();
                },
                1,
                100,
                "--instrument z --covariates x,a,b,c,e");
        assertThat(study.share(estimate -> Data.warnings(estimate).contains("weak-compliance")))
                .isLessThan(0.1);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5})
    void neitherTheOutcomesZeroNorTheInstrumentsLevelsMatter(int seed) {
        Data data = Data.confounded(1500, seed);
        Analysis analysis = Data.analysis("--instrument z --covariates a,b,c --weights s --cluster g");
        Estimate plain = data.estimate(analysis);
        Data.assertSame(data.change("z", z -> 1 - z).estimate(analysis), plain);
        Estimate shifted = data.change("y", y -> y + 1e6).estimate(analysis);
        Data.assertSame(shifted, plain);
        assertThat(Data.warnings(shifted)).isEqualTo(Data.warnings(plain));
        assertThat(target(shifted, "complier-share").value())
                .isCloseTo(target(plain, "complier-share").value(), within(1e-8));
    }

    @ParameterizedTest
    @CsvSource({
        "--interactions, balanced",
        "--degree auto --compliance-degree 1, balanced",
        "--degree 1, balanced",
        "--selection ahz, ratio",
        "--selection ahz-preprint, ratio",
        "--degree 2 --effect-degree 1, balanced",
        "--degree 1 --form balanced, balanced",
        "--form ratio, ratio"
    })
    void theRatioFormRunsOnlyIfItOrItsPapersRuleIsNamed(String flags, String form) {
        Estimate estimate = estimate(offer("linear", 1000, 1), OFFER + " " + flags);
        assertThat(estimate.provenance().options()).containsEntry("form", form);
        assertThat(estimate.provenance().variant()).contains(form + " form");
        assertThat(Data.warnings(estimate).contains("depends-on-zero")).isEqualTo(form.equals("ratio"));
        if (form.equals("ratio")) {
            assertThat(estimate.warnings())
                    .filteredOn(warning ->
                            !List.of("out-of-range", "terms-not-checked").contains(warning.code()))
                    .allMatch(warning -> warning.message().contains("--form balanced"));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--form ratio --effect-degree 1, --form balanced",
        "--degree 1 --effect-degree 2, Raise --degree",
        "--estimand late --form ratio, to the ATE"
    })
    void contradictionsAreRefused(String flags, String phrase) {
        assertThatThrownBy(() -> estimate(offer("linear", 500, 1), OFFER + " " + flags))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(phrase);
    }

    @Test
    void variationIsInTheCovariatesOwnUnits() {
        Data data = encouraged(40_000, 1, x -> 0.6, x -> 1 + 2 * x + 3 * x * x).change("x", x -> 500 + 10 * x);
        for (String basis : List.of("power", "hermite")) {
            Estimate estimate = data.estimate(Data.analysis("--instrument z --covariates x --basis " + basis));
            assertThat(estimate.value()).isCloseTo(2, within(0.06));
            assertThat(target(estimate, "x").value()).isCloseTo(0.2, within(0.012));
            assertThat(target(estimate, "x^2").value()).isCloseTo(0.03, within(0.003));
        }
    }

    @Test
    void aProductIsFoundThoughSquaresAddNothing() {
        Data data = encouraged(8000, 1, x -> 0.6, x -> 1);
        double[] v = data.put("v", i -> data.get("x")[i] + data.random.nextGaussian());
        double[] y = data.get("y");
        data.put("y", i -> y[i] + data.get("t")[i] * data.get("x")[i] * (v[i] - data.get("x")[i]));
        Estimate estimate = data.estimate(Data.analysis("--instrument z --covariates x,v --basis power"));
        assertThat(target(estimate, "x:v").value()).isCloseTo(1, within(0.3));
        assertThat(estimate.terms().get("balance").names())
                .containsAll(estimate.terms().get("effect").names());
        assertThat(estimate.terms().get("compliance").names())
                .containsAll(estimate.terms().get("effect").names());
    }

    @Test
    void saysWhereTheEffectIsExtrapolated() {
        Analysis analysis = Data.analysis("--instrument z --covariates x");
        assertThat(Data.warnings(
                        encouraged(20_000, 1, x -> x < -0.4 ? 0 : 0.6, x -> 1).estimate(analysis)))
                .contains("extrapolated-effect");
        assertThat(Data.warnings(encouraged(100_000, 1, x -> 0.06, x -> 1).estimate(analysis)))
                .isEmpty();
    }

    @Test
    void aRareLevelWithoutTreatedRowsIsNamed() {
        Data data = encouraged(3000, 1, x -> 0.6, x -> 1);
        data.put("rare", i -> i < 40 && data.get("t")[i] == 0 ? 1 : 0);
        Estimate estimate = data.estimate(Data.analysis("--instrument z --covariates x,rare"));
        assertThat(estimate.value()).isCloseTo(1, within(0.15));
        assertThat(estimate.warnings())
                .anyMatch(warning -> warning.code().equals("extrapolated-effect")
                        && warning.message().contains("rare"));
    }
}
