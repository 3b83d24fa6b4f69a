package org.counterweight.estimators.mediation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MediationTest {
    private static final String CALL = "--covariates a,b --mediators m ";
    private static final NormalDistribution NORMAL = new NormalDistribution();

    /** The treatment raises m by 0.6 and k by 0.3. A unit of m adds 0.5 to y, and one of k adds 1. */
    private static Data straight(int rows, long seed) {
        Data data = new Data(rows, seed);
        double[] a = data.put("a", i -> data.random.nextGaussian());
        double[] b = data.put("b", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> data.coin(0.5 * a[i] - 0.3 * b[i]));
        double[] m = data.put("m", i -> 0.6 * t[i] + 0.5 * a[i] + data.random.nextGaussian());
        double[] k = data.put("k", i -> 0.3 * t[i] + 0.4 * b[i] + data.random.nextGaussian());
        data.put("y", i -> 0.4 * t[i] + 0.5 * m[i] + k[i] + a[i] + data.random.nextGaussian());
        data.put("site", i -> i % 40);
        return data;
    }

    /** Where a exceeds 0.3, treatment is likelier and the mediator higher. The outcome steps up where the mediator exceeds 0.5. */
    private static Data stepped(int rows, long seed) {
        Data data = new Data(rows, seed);
        double[] a = data.put("a", i -> data.random.nextGaussian());
        double[] b = data.put("b", i -> Math.exp(0.5 * data.random.nextGaussian()));
        double[] high = data.put("high", i -> a[i] > 0.3 ? 1 : 0);
        double[] t = data.put("t", i -> data.coin(1.2 * high[i] + (b[i] > 1.5 ? 0.8 : 0) - 0.7));
        double[] m = data.put("m", i -> 0.6 * t[i] + 0.8 * high[i] + data.random.nextGaussian());
        data.put(
                "y",
                i -> 0.4 * t[i]
                        + (m[i] > 0.5 ? 1 + t[i] : 0)
                        + 1.5 * high[i]
                        + (b[i] > 1.5 ? 1 : 0)
                        + data.random.nextGaussian());
        return data;
    }

    private static List<Double> paths(Estimate estimate) {
        return estimate.set("paths").orElseThrow().targets().stream()
                .map(TargetEstimate::value)
                .toList();
    }

    @Test
    void thePartsAddUpToTheTotal() {
        Estimate estimate = straight(4000, 1).estimate(Data.analysis(CALL));
        List<Double> paths = paths(estimate);
        assertThat(estimate.value()).isEqualTo(paths.get(0)).isCloseTo(0.3, within(3 * estimate.standardError()));
        assertThat(paths.get(0) + paths.get(1)).isCloseTo(paths.get(2), within(1e-10));
        assertThat(paths.get(3)).isCloseTo(paths.get(0) / paths.get(2), within(1e-10));
    }

    @Test
    void severalMediatorsAreTakenTogether() {
        Estimate estimate = straight(4000, 2).estimate(Data.analysis(CALL + "--mediators m,k"));
        assertThat(estimate.value()).isCloseTo(0.6, within(3 * estimate.standardError()));
    }

    @Test
    void ratiosMultiply() {
        Data data = straight(3000, 3).change("y", y -> y > 1 ? 1 : 0);
        Estimate estimate = data.estimate(Data.analysis(CALL + "--scale ratio"));
        List<Double> paths = paths(estimate);
        assertThat(estimate.value()).isCloseTo(paths.get(0), within(1e-10)).isGreaterThan(1);
        assertThat(paths.get(0) * paths.get(1)).isCloseTo(paths.get(2), within(1e-10));
    }

    @Test
    void noShareIsGivenOfNoEffect() {
        Data data = straight(1000, 4);
        Data twins = data.select(IntStream.range(0, 2000).map(i -> i / 2).toArray());
        twins.put("t", i -> i % 2);
        assertThat(paths(twins.estimate(Data.analysis(CALL)))).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"--variance bootstrap --replicates 150", "--cluster site"})
    void otherVariancesAreOfTheSameSize(String flags) {
        Data data = straight(1000, 5);
        assertThat(data.estimate(Data.analysis(CALL + "--degree 1 " + flags)).standardError())
                .isCloseTo(data.estimate(Data.analysis(CALL + "--degree 1")).standardError(), withinPercentage(30));
    }

    @Test
    void aMediatorThatTheTreatmentDecidesIsRefused() {
        Data data = straight(600, 6);
        data.put("m", i -> 10 * data.get("t")[i] + data.random.nextDouble());
        assertThatThrownBy(() -> data.estimate(Data.analysis(CALL)))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("overlap");
    }

    @Tag("slow")
    @Test
    void theIntervalHoldsWithThresholds() {
        DoubleUnaryOperator rise =
                mean -> NORMAL.cumulativeProbability(mean + 0.1) - NORMAL.cumulativeProbability(mean - 0.5);
        double low = NORMAL.cumulativeProbability(0.3);
        double truth = 2 * (low * rise.applyAsDouble(0) + (1 - low) * rise.applyAsDouble(0.8));
        MonteCarlo study =
                MonteCarlo.of("thresholds", seed -> stepped(2000, seed).table(), truth, 400, CALL);
        assertThat(study.failures()).isZero();
        assertThat(study.coverage()).isBetween(0.9, 0.985);
    }
}
