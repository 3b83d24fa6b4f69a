package org.counterweight.estimators.unconfounded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.counterweight.core.Estimand;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Table;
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

/** With no effect and too little data, a rejection comes with a warning. With enough data there is none. */
class ThinDataTest {
    private static final Set<String> THIN = Set.of(
            "few-events",
            "small-arm",
            "influential-row",
            "no-counterparts",
            "uneven-loss",
            "similar-levels",
            "looks-like-codes");

    private static void assertHonest(String label, String flags, int samples, IntFunction<Table> tables) {
        MonteCarlo study = MonteCarlo.of(label, tables, 0, samples, flags);
        double silent = study.share(
                estimate -> estimate.pValue() < 0.05 && Data.warnings(estimate).isEmpty());
        System.out.printf(
                Locale.ROOT,
                "%s %s: %.3f reject, %.3f with no warning%n",
                label,
                flags,
                study.share(estimate -> estimate.pValue() < 0.05),
                silent);
        assertThat(silent).isLessThanOrEqualTo(0.08);
    }

    private static Data sample(int rows, int treated, int seed) {
        Data data = new Data(rows, seed);
        data.put("t", i -> i < treated ? 1 : 0);
        data.put("x", i -> data.random.nextGaussian());
        data.put("y", i -> data.random.nextGaussian());
        return data;
    }

    @ParameterizedTest
    @CsvSource({"60,0.017", "200,0.03"})
    @Tag("slow")
    void fewEvents(int treated, double risk) {
        assertHonest("risk " + risk, "--covariates x --degree 1", 400, seed -> {
            Data data = sample(2000, treated, seed);
            return data.change("y", y -> data.random.nextDouble() < risk ? 1 : 0)
                    .table();
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 8})
    void aTinyArm(int treated) {
        assertHonest(
                treated + " treated",
                "--covariates x --estimand att",
                400,
                seed -> sample(100, treated, seed).table());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--estimator calibration",
                "--estimator regression",
                "--estimator aipw",
                "--estimator regression --cluster pair"
            })
    @Tag("slow")
    void pairs(String flags) {
        assertHonest("pairs", "--covariates factor(pair) " + flags, 300, seed -> {
            Data data = sample(80, 40, seed);
            data.put("pair", i -> i % 40);
            return data.table();
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"kang-schafer", "balancing", "networks"})
    @Tag("slow")
    void standardDesignsAreNotThin(String design) {
        Simulation simulation = SimulationDesign.configure(design, Map.of());
        MonteCarlo study = MonteCarlo.of(
                design, seed -> simulation.draw(1000, seed), simulation.effect(), 500, simulation.roles());
        assertThat(study.share(estimate -> Data.warnings(estimate).stream().anyMatch(THIN::contains)))
                .isLessThanOrEqualTo(0.02);
    }

    @Test
    void anAutomaticSizeTakesTheLeastRidgeWhereLittleImbalanceIsLeft() {
        Data data = sample(1000, 400, 1);
        // Among the controls w never exceeds x, and among the treated it does by a little.
        data.put("w", i -> data.get("x")[i] + (i < 400 ? 0.02 : -data.random.nextDouble()));
        Analysis analysis = Data.analysis("--covariates x,w --estimand att");
        Estimate estimate = data.estimate(analysis);
        assertThat(Data.warnings(estimate)).contains("inexact-balance");
        assertThat(estimate.terms().get("balance").description()).contains("ridge");
        assertThat(estimate.balance().orElseThrow().differences())
                .allMatch(difference -> Math.abs(difference.after()) < 0.1);
        assertThatThrownBy(() -> data.estimate(analysis.withDegree(1))).isInstanceOf(NoSolutionException.class);
        data.put("w", i -> data.get("w")[i] + (i < 400 ? 0.5 : 0));
        assertThatThrownBy(() -> data.estimate(analysis)).isInstanceOf(NoSolutionException.class);
    }

    @Test
    void rowsWithoutCounterpartsAreLeftOutOnlyIfTheyAreFewAndTheSizeIsAutomatic() {
        Data data = sample(1000, 400, 1);
        data.put("g", i -> i % 50);
        data.put("few", i -> i < 12 ? 1 : i >= 990 ? 2 : 0);
        Analysis analysis =
                Data.analysis("--covariates x,factor(few) --cluster g").withRowDetails();
        Estimate ate = data.estimate(analysis);
        Data.assertSame(ate, data.estimate(analysis.withWhere("few==0")));
        assertThat(ate.rows().used()).isEqualTo(978);
        assertThat(ate.rowDetails().orElseThrow().column("used").value(0)).isZero();
        assertThat(ate.warnings()).anyMatch(warning -> warning.message().contains("factor(few) = 1 (12 rows)"));
        // Controls without a treated counterpart are no part of the ATT's target.
        assertThat(data.estimate(analysis.withEstimand(Estimand.ATT)).rows().used())
                .isEqualTo(988);
        assertThatThrownBy(() -> data.estimate(analysis.withDegree(1))).isInstanceOf(NoSolutionException.class);
        data.put("few", i -> i < 60 ? 1 : 0);
        assertThatThrownBy(() -> data.estimate(analysis)).isInstanceOf(NoSolutionException.class);
    }
}
