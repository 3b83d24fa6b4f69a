package org.counterweight.estimators.unconfounded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The default interval where few clusters or rows carry the answer. */
class FewClustersTest {
    private static final int[] UNEVEN = {90, 20, 30, 15, 120, 25, 40, 20, 60, 15, 35, 30};

    /** The first sites are treated, with an effect of 1. */
    private static Data sites(int[] sizes, int treated, long seed) {
        int[] site = IntStream.range(0, sizes.length)
                .flatMap(g -> IntStream.generate(() -> g).limit(sizes[g]))
                .toArray();
        Data data = new Data(site.length, seed);
        double[] shared = DoubleStream.generate(data.random::nextGaussian)
                .limit(sizes.length)
                .toArray();
        data.put("g", i -> site[i]);
        double[] t = data.put("t", i -> site[i] < treated ? 1 : 0);
        double[] x = data.put("x", i -> data.random.nextGaussian());
        data.put("y", i -> t[i] + x[i] + 0.6 * shared[site[i]] + data.random.nextGaussian());
        return data;
    }

    private static int[] even(int count, int size) {
        return IntStream.generate(() -> size).limit(count).toArray();
    }

    private static Estimate run(Data data, String flags) {
        return data.estimate(Data.analysis(flags));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--covariates x --degree 1",
                "--covariates x --estimator aipw",
                "--covariates x --estimator regression"
            })
    void theJackknifeFitsAgainWithoutEachCluster(String flags) {
        Data data = sites(UNEVEN, 4, 1);
        Estimate estimate = run(data, flags + " --cluster g --variance jackknife");
        double squares = IntStream.range(0, 12)
                .mapToDouble(g -> Math.pow(run(data, flags + " --where g!=" + g).value() - estimate.value(), 2))
                .sum();
        assertThat(estimate.standardError()).isCloseTo(Math.sqrt(squares * 11 / 12), withinPercentage(1e-4));
    }

    /** With equal clusters the arms' variances and degrees of freedom are those of their clusters' means. */
    @Test
    void equalClustersGiveAboutWelchsTestOfTheirMeans() {
        Data data = sites(even(12, 30), 4, 2);
        double[] means = IntStream.range(0, 12)
                .mapToDouble(g -> StatUtils.mean(data.get("y"), 30 * g, 30))
                .toArray();
        Estimate estimate = run(data, "--estimator naive --cluster g");
        double[] variances = {StatUtils.variance(means, 0, 4) / 4, StatUtils.variance(means, 4, 8) / 8};
        double expected = Math.sqrt(12.0
                / 11
                * Math.pow(1 - 0.7 / 12, 2)
                * (variances[0] * 3 / 4 / Math.pow(1 - 0.7 / 4, 2) + variances[1] * 7 / 8 / Math.pow(1 - 0.7 / 8, 2)));
        assertThat(estimate.standardError()).isCloseTo(expected, withinPercentage(1e-6));
        assertThat(estimate.degreesOfFreedom())
                .isBetween(3.0, Math.pow(1.0 / 4 + 1.0 / 8, 2) / (1.0 / 16 / 3 + 1.0 / 64 / 7) + 1e-9);
        assertThat(estimate.targets().subList(1, 3))
                .extracting(target -> Math.round(target.degreesOfFreedom() * 1e6))
                .containsExactly(7_000_000L, 3_000_000L);
        assertThat(estimate.interval().upper() - estimate.value())
                .isCloseTo(
                        new TDistribution(estimate.degreesOfFreedom()).inverseCumulativeProbability(0.975) * expected,
                        withinPercentage(1e-5));
        assertThat(Data.warnings(estimate)).isEmpty();
    }

    /** Balancing the constant alone is the plain difference of means, so it must not count a cluster's leverage twice. */
    @ParameterizedTest
    @ValueSource(strings = {"calibration", "ipw", "regression"})
    void estimatorsThatAgreeHaveNearlyOneError(String estimator) {
        Data data = sites(UNEVEN, 4, 3);
        assertThat(run(data, "--cluster g --estimator " + estimator).standardError())
                .isCloseTo(run(data, "--cluster g --estimator naive").standardError(), withinPercentage(1));
    }

    @Test
    void oneTreatedClusterBorrowsThePlacebosSpread() {
        Data data = sites(even(21, 30), 1, 4);
        double[] means = IntStream.range(1, 21)
                .mapToDouble(g -> StatUtils.mean(data.get("y"), 30 * g, 30))
                .toArray();
        Estimate estimate = run(data, "--estimator naive --cluster g");
        assertThat(estimate.standardError())
                .isCloseTo(Math.sqrt(StatUtils.variance(means) * (1 + 1.0 / 20)), withinPercentage(1));
        assertThat(estimate.degreesOfFreedom()).isCloseTo(19, within(1e-9));
        assertThat(estimate.targets().get(2).standardError())
                .isCloseTo(Math.sqrt(StatUtils.variance(means)), withinPercentage(1));
        assertThat(estimate.provenance().assumes())
                .anyMatch(clause -> clause.contains("no more than the other clusters"));
        assertThat(Data.warnings(estimate)).containsExactly("few-clusters");
        assertThatThrownBy(() -> run(data, "--estimator naive --cluster g --variance sandwich"))
                .hasMessageContaining("all lie in one cluster");
    }

    @Test
    void oneStateThatSwitchesBorrowsThoughOthersAreAlwaysTreated() {
        Data data = new Data(30 * 8, 12);
        double[] state = data.put("state", i -> Math.floorDiv(i, 8));
        data.put("year", i -> i % 8);
        data.put("t", i -> (state[i] == 0 && i % 8 >= 4) || state[i] >= 25 ? 1 : 0);
        double[] y = data.put("y", i -> data.random.nextGaussian());
        double[] placebos = IntStream.range(1, 30)
                .mapToDouble(g -> StatUtils.mean(y, 8 * g + 4, 4) - StatUtils.mean(y, 8 * g, 4))
                .toArray();
        Estimate estimate = run(data, "--estimator regression --covariates factor(state),factor(year) --cluster state");
        assertThat(estimate.standardError())
                .isCloseTo(Math.sqrt(StatUtils.variance(placebos) * (1 + 1.0 / 29)), withinPercentage(3));
        assertThat(Data.warnings(estimate)).contains("few-clusters");
        assertThat(run(data, "--estimator regression --covariates factor(state) --cluster state")
                        .intervalMethod())
                .isEqualTo(IntervalMethod.NONE);
    }

    @ParameterizedTest
    @CsvSource({"2,1", "3,1", "4,2"})
    void withNothingToBorrowThereIsNoInterval(int clusters, int treated) {
        Estimate estimate = run(sites(even(clusters, 30), treated, 5), "--covariates x --cluster g --sensitivity");
        assertThat(estimate.value()).isFinite();
        assertThat(estimate.intervalMethod()).isEqualTo(IntervalMethod.NONE);
        assertThat(new Double[] {
                    estimate.standardError(),
                    estimate.pValue(),
                    estimate.interval().lower()
                })
                .allMatch(figure -> figure.isNaN());
        assertThat(estimate.warnings())
                .anyMatch(warning -> warning.message().contains("no standard error, interval or p-value"));
    }

    /** With a fixed effect for each pair, HC2 is the paired t test. */
    @ParameterizedTest
    @ValueSource(ints = {20, 150})
    void pairsGiveThePairedTest(int pairs) {
        Data data = new Data(2 * pairs, 6);
        data.put("pair", i -> Math.floorDiv(i, 2));
        data.put("t", i -> i % 2);
        double[] y = data.put("y", i -> Math.sin(Math.floorDiv(i, 2)) + data.random.nextGaussian());
        double[] gaps = IntStream.range(0, pairs)
                .mapToDouble(pair -> y[2 * pair + 1] - y[2 * pair])
                .toArray();
        Estimate estimate = run(data, "--estimator regression --covariates factor(pair)");
        assertThat(estimate.standardError())
                .isCloseTo(Math.sqrt(StatUtils.variance(gaps) / pairs), withinPercentage(1e-6));
        assertThat(estimate.degreesOfFreedom()).isCloseTo(pairs - 1, within(1e-9));
    }

    @Test
    void strataLeaveTheDesignsDegreesOfFreedom() {
        Data data = sites(even(12, 40), 0, 7);
        data.put("t", i -> data.coin(0));
        data.put("h", i -> Math.floorDiv(i, 80));
        assertThat(run(data, "--covariates x --cluster g --strata h").targets())
                .allMatch(target -> target.degreesOfFreedom() == 6);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void theOutcomesUnitsAndTheRowsOrderChangeNothing(int treated) {
        Data data = sites(UNEVEN, treated, 8 + treated);
        String flags = "--covariates x --degree 1 --cluster g";
        Estimate plain = run(data, flags);
        Estimate other = run(
                data.change("y", y -> 1e4 - 50 * y)
                        .select(IntStream.range(0, data.rows)
                                .map(i -> i * 7 % data.rows)
                                .toArray()),
                flags);
        assertThat(other.standardError()).isCloseTo(50 * plain.standardError(), withinPercentage(1e-4));
        assertThat(other.degreesOfFreedom()).isCloseTo(plain.degreesOfFreedom(), withinPercentage(1e-4));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "--cluster many",
                "--estimator regression",
                "--instrument z",
                "--instrument z --estimand late",
                "--outcome high"
            })
    void aLargeSampleHasTheSandwichsWidth(String flags) {
        Data data = Data.confounded(4000, 1);
        data.put("many", i -> i % 300);
        data.put("high", i -> data.get("y")[i] > 2 ? 1 : 0);
        ToDoubleFunction<String> width = more -> {
            Interval interval =
                    run(data, "--covariates a,b --degree 2 " + flags + more).interval();
            return interval.upper() - interval.lower();
        };
        assertThat(width.applyAsDouble("")).isCloseTo(width.applyAsDouble(" --variance sandwich"), withinPercentage(3));
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"1,calibration", "2,regression", "4,calibration", "4,aipw"})
    void fewUnevenSitesAreCovered(int treated, String estimator) {
        MonteCarlo study = MonteCarlo.of(
                treated + " of 12 sites",
                seed -> sites(UNEVEN, treated, seed).table(),
                1,
                600,
                "--covariates x --cluster g --no-terms-check --estimator " + estimator);
        assertThat(study.failures()).isZero();
        assertThat(study.coverage()).isBetween(0.925, 0.99);
    }
}
