package org.counterweight.estimators.unconfounded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.result.Estimate;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The default where the covariates and the treatment belong to whole states, or a factor's levels are families. */
class GroupedRowsTest {

    /** Fifty states of forty rows, with no effect. */
    private static Data states(long seed) {
        Data data = new Data(2000, seed);
        UnaryOperator<double[]> spread = own ->
                IntStream.range(0, data.rows).mapToDouble(i -> own[i / 40]).toArray();
        Supplier<double[]> draw =
                () -> DoubleStream.generate(data.random::nextGaussian).limit(50).toArray();
        double[] first = draw.get();
        data.columns.put("x0", spread.apply(first));
        IntStream.range(1, 4).forEach(j -> data.columns.put("x" + j, spread.apply(draw.get())));
        data.columns.put(
                "t",
                spread.apply(Arrays.stream(first).map(x -> data.coin(0.5 * x)).toArray()));
        double[] shock = draw.get();
        data.put("y", i -> first[i / 40] + 0.5 * shock[i / 40] + data.random.nextGaussian());
        data.put("state", i -> Math.floorDiv(i, 40));
        return data;
    }

    @Test
    void fiftyStatesAreAnsweredWithoutTermsThatOnlyTellThemApart() {
        MonteCarlo study =
                MonteCarlo.of("states", seed -> states(seed).table(), 0, 40, "--covariates x* --cluster state");
        assertThat(study.failures()).isZero();
        assertThat(study.bias()).isCloseTo(0, within(3 * study.rmse() / Math.sqrt(40)));
        assertThat(study.rmse()).isLessThan(0.25);
        assertThat(study.share(
                        estimate -> estimate.found().orElseThrow().terms().isEmpty()))
                .isGreaterThan(0.8);
    }

    @Test
    void statesThatACovariateSeparatesStillHaveNoSolution() {
        Data data = states(1);
        data.put("t", i -> data.get("x0")[i] > 0 ? 1 : 0);
        assertThatThrownBy(() -> data.estimate(Data.analysis("--covariates x* --cluster state")))
                .isInstanceOf(NoSolutionException.class);
    }

    private static Data families(int size, long seed) {
        Data data = new Data(300 * size, seed);
        double[] shared =
                DoubleStream.generate(data.random::nextGaussian).limit(300).toArray();
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> data.coin(2 * shared[i / size] + 2 * Math.abs(x[i]) - 1.6));
        data.put("y", i -> t[i] + shared[i / size] + 2 * Math.abs(x[i]) + 0.5 * data.random.nextGaussian());
        data.put("family", i -> Math.floorDiv(i, size));
        return data;
    }

    @ParameterizedTest
    @CsvSource({"2,''", "3,''", "3,--estimand att", "12,''"})
    void familiesAreSweptOutWithFoundTerms(int size, String flags) {
        MonteCarlo study = MonteCarlo.of(
                "families",
                seed -> families(size, seed).table(),
                1,
                12,
                "--covariates x,factor(family) --cluster family " + flags);
        assertThat(study.failures()).isZero();
        assertThat(study.bias()).isCloseTo(0, within(0.06));
        Estimate estimate = study.estimates().get(0);
        assertThat(estimate.provenance().estimator()).isEqualTo("regression");
        assertThat(estimate.found().orElseThrow().terms()).isNotEmpty();
        assertThat(estimate.notes().get("Within levels")).contains("of its 300 levels that have both arms");
    }

    @Test
    void largeLevelsThatLackAnArmAndCallsThatAskForBalanceHaveNoSolution() {
        Data data = families(12, 2);
        assertThatThrownBy(() -> data.estimate(Data.analysis("--covariates x,factor(family) --estimator calibration")))
                .isInstanceOf(NoSolutionException.class);
        data.put("region", i -> i % 12);
        data.put("t", i -> i % 12 < 2 ? 0 : data.coin(0));
        assertThatThrownBy(() -> data.estimate(Data.analysis("--covariates x,factor(region)")))
                .isInstanceOf(NoSolutionException.class);
    }

    @Test
    void aStaggeredStartIsRefusedWithTheCallForPanels() {
        Data data = families(6, 3);
        data.put("year", i -> 2000 + i % 6);
        data.put("t", i -> i % 6 >= 2 + (i / 6) % 6 ? 1 : 0);
        assertThatThrownBy(() -> data.estimate(Data.analysis("--covariates factor(family),factor(year)")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("--unit family --time year");
        data.put("t", i -> i % 6 >= 3 && i < 600 ? 1 : 0);
        assertThat(Data.warnings(data.estimate(Data.analysis("--covariates factor(family),factor(year)"))))
                .contains("looks-like-panel");
    }

    @Test
    void theOverlapPopulationGetsFoundTermsUnlessTheEstimatorIsNamed() {
        Data data = families(12, 4);
        data.put("y", i -> data.get("t")[i] + 2 * Math.abs(data.get("x")[i]) + 0.5 * data.random.nextGaussian());
        assertThat(data.estimate(Data.analysis("--covariates x --estimand ato")).value())
                .isCloseTo(1, within(0.06));
        assertThat(data.estimate(Data.analysis("--covariates x --estimand ato --estimator ipw"))
                        .value())
                .isGreaterThan(1.3);
    }
}
