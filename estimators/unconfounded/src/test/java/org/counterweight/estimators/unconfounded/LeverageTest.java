package org.counterweight.estimators.unconfounded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeverageTest {
    /** Eight covariates with linear effects, and a treatment whose effect is 1. */
    private static Data linear(int rows, long seed) {
        Data data = new Data(rows, seed);
        IntStream.range(0, 8).forEach(j -> data.put("x" + j, i -> data.random.nextGaussian()));
        double[] sum = data.put(
                "sum",
                i -> IntStream.range(0, 8)
                        .mapToDouble(j -> data.get("x" + j)[i])
                        .sum());
        double[] t = data.put("t", i -> data.coin(0.25 * sum[i] - 0.5));
        data.put("y", i -> t[i] + 0.5 * sum[i] + data.random.nextGaussian());
        return data;
    }

    /** Quadratic weights are a regression, for which one step is exact. A treated row's absence also changes the count by which it is divided. */
    @Test
    void itIsTheJackknifeWhereOneStepIsExact() {
        Data data = linear(120, 1);
        Analysis analysis =
                Data.analysis("--covariates x* --degree 1 --objective quadratic --estimand att --no-terms-check");
        Estimate whole = data.estimate(analysis.withVariance("leverage"));
        double treated = Arrays.stream(data.get("t")).sum();
        double squares = IntStream.range(0, data.rows)
                .mapToDouble(out -> {
                    Data rest = data.select(
                            IntStream.range(0, data.rows).filter(i -> i != out).toArray());
                    return Math.pow(
                            (rest.estimate(analysis).value() - whole.value()) * (1 - data.get("t")[out] / treated), 2);
                })
                .sum();
        assertThat(whole.standardError()).isCloseTo(Math.sqrt(squares), withinPercentage(1e-6));
    }

    @Test
    void manyLevelsGiveWhatTheirIndicatorsDo() {
        Data data = linear(1200, 1);
        double[] site = data.put("site", i -> i % 35);
        IntStream.range(1, 35).forEach(level -> data.put("is" + level, i -> site[i] == level ? 1 : 0));
        String flags = "--degree 1 --variance leverage --covariates x0,x1,";
        Data.assertSame(
                data.estimate(Data.analysis(flags + "factor(site)")), data.estimate(Data.analysis(flags + "is*")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--instrument z",
                "--instrument z --estimand late --cluster g",
                "--weights s",
                "--estimator multiply-robust --learners linear"
            })
    void itServesWhateverCalibrates(String flags) {
        Data data = Data.confounded(400, 1);
        Analysis analysis = Data.analysis("--covariates a,b,c " + flags);
        Estimate sandwich = data.estimate(analysis.withOption("variance", "sandwich"));
        Estimate leverage = data.estimate(analysis.withOption("variance", "leverage"));
        assertThat(leverage.value()).isEqualTo(sandwich.value());
        assertThat(leverage.standardError() / sandwich.standardError()).isStrictlyBetween(1.001, 1.2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ipw", "regression", "aipw"})
    void andIsRefusedElsewhere(String estimator) {
        assertThatThrownBy(() -> linear(200, 1)
                        .estimate(Data.analysis("--covariates x0 --variance leverage --estimator " + estimator)))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("calibrate an arm", "--variance bootstrap");
    }

    @Test
    void theDefaultHasTheLeverageOfCalibratedArms() {
        Data data = Data.confounded(400, 1);
        Data.assertSame(
                data.estimate(Data.analysis("--covariates a,b")),
                data.estimate(Data.analysis("--covariates a,b --variance leverage")));
    }

    @Test
    @Tag("slow")
    void theDefaultCoversAtTwoHundredRows() {
        MonteCarlo study = MonteCarlo.of(
                "200 rows by 8", seed -> linear(200, seed).table(), 1, 1000, "--covariates x* --no-terms-check");
        assertThat(study.failures()).isLessThan(10);
        assertThat(study.coverage()).isBetween(0.93, 0.98);
    }
}
