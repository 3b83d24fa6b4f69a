package org.counterweight.estimators.quantiles;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QuantileEffectsTest {
    private static final double UPPER_QUARTILE = 0.6744897501960817;

    private static Estimate estimate(Data data, String flags) {
        return data.estimate(Data.analysis(flags).withRowDetails());
    }

    private static List<TargetEstimate> set(Estimate estimate, String id) {
        return estimate.targets().stream()
                .filter(target -> target.group().id().equals(id))
                .toList();
    }

    /** The definition, on sorted rows. */
    private static double sorted(double[] y, IntToDoubleFunction weight, double share) {
        TreeMap<Double, Double> mass = new TreeMap<>();
        IntStream.range(0, y.length)
                .filter(i -> weight.applyAsDouble(i) != 0)
                .forEach(i -> mass.merge(y[i], weight.applyAsDouble(i), Double::sum));
        double total = mass.values().stream().mapToDouble(Double::doubleValue).sum();
        double quantile = mass.firstKey();
        double reached = 0;
        for (double value : mass.headMap(mass.lastKey()).keySet()) {
            reached += mass.get(value) / total;
            quantile += reached < share ? mass.higherKey(value) - value : 0;
        }
        return quantile;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
    void everyQuantileIsThatOfTheSortedRows(int seed) {
        Data data = Data.confounded(300 + 700 * seed, seed);
        data.change(
                "y",
                switch (seed % 4) {
                    case 0 -> y -> Math.exp(6 * y);
                    case 1 -> y -> 1e9 + y;
                    case 2 -> y -> Math.max(0, Math.rint(3 * y));
                    default -> y -> -y;
                });
        boolean compliers = seed % 3 == 0;
        Estimate estimate = estimate(
                data,
                "--covariates a,b --degree 1 --weights s --quantiles 0.37,0.05,0.9"
                        + (compliers ? " --instrument z --estimand late" : ""));
        Column weight = estimate.rowDetails().orElseThrow().column("final_weight");
        for (int arm : new int[] {0, 1}) {
            assertThat(set(estimate, "quantiles:" + arm)).hasSize(3).allSatisfy(target -> {
                double expected = sorted(
                        data.get("y"),
                        i -> data.get("t")[i] != arm ? 0 : weight.value(i) * (compliers ? 2 * data.get("z")[i] - 1 : 1),
                        Double.parseDouble(target.name().id()));
                assertThat(target.value()).isCloseTo(expected, within(compliers ? 1e-12 * Math.abs(expected) : 0));
            });
        }
        assertThat(estimate.value())
                .isEqualTo(set(estimate, "quantile-effects").get(1).value());
        assertThat(Data.curves(estimate).get(0).plot().orElseThrow().at()).containsExactly(0.05, 0.37, 0.9);
    }

    @Test
    void equalWeightsThatReachTheShareExactlyGiveTheLowerValue() {
        Data data = new Data(140, 1);
        data.put("t", i -> i % 2);
        data.put("y", i -> i);
        data.put("s", i -> 0.1);
        Estimate estimate = estimate(data, "--estimator ipw --weights s --quantiles 0.1,0.5,0.7");
        assertThat(set(estimate, "quantiles:0"))
                .extracting(TargetEstimate::value)
                .containsExactly(12.0, 68.0, 96.0);
    }

    /** Without treatment the outcome is standard normal, in all and among the compliers. Treatment doubles it and adds 1. */
    private static Data spread(int rows, int seed, boolean instrumented) {
        Data data = new Data(rows, seed);
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] z = data.put("z", i -> data.coin(0.6 * x[i]));
        double[] kind = data.put("kind", i -> instrumented ? data.random.nextDouble() : 0.5);
        double[] t = data.put("t", i -> kind[i] < 0.2 ? 0 : kind[i] > 0.8 ? 1 : z[i]);
        data.put(
                "y",
                i -> (1 + t[i]) * (0.6 * x[i] + 0.8 * data.random.nextGaussian())
                        + t[i]
                        + (kind[i] < 0.2 ? -1 : kind[i] > 0.8 ? 1 : 0));
        return data;
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"false, 0.5, 0", "false, 0.75, 1", "true, 0.5, 0", "true, 0.25, -1"})
    void intervalsCover(boolean instrumented, String share, int side) {
        MonteCarlo study = MonteCarlo.of(
                "quantile " + share + (instrumented ? " of compliers" : ""),
                seed -> spread(2000, seed, instrumented).table(),
                1 + side * UPPER_QUARTILE,
                500,
                "--covariates x --quantiles " + share + (instrumented ? " --instrument z --estimand late" : ""));
        assertThat(study.failures()).isZero();
        assertThat(study.coverage()).isBetween(0.925, 0.975);
        assertThat(study.share(
                        estimate -> Data.warnings(estimate).stream().anyMatch(code -> code.endsWith("-quantile"))))
                .isLessThan(0.01);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--instrument z --estimand late", "--target-means x=0.3", "--estimator ipw --trim 0.2"})
    @Tag("slow")
    void aBootstrapFindsEachQuantileAgainAndAgreesWithTheSlope(String more) {
        Data data = spread(4000, 1, more.contains("instrument"));
        String flags = "--covariates x --degree 1 --quantiles 0.5 " + more;
        Estimate drawn = estimate(data, flags + " --variance bootstrap --replicates 200");
        assertThat(drawn.standardError() / estimate(data, flags).standardError())
                .isBetween(0.75, 1.33);
        if (!more.contains("instrument")) {
            double[] sorted = Arrays.stream(data.get("y")).sorted().toArray();
            assertThat(drawn.draws())
                    .allMatch(draw -> Arrays.stream(sorted).anyMatch(y -> {
                        int place = Arrays.binarySearch(sorted, y + draw - 1e-12);
                        return -place - 1 < sorted.length && place < 0 && sorted[-place - 1] < y + draw + 1e-12;
                    }));
        }
    }

    @Test
    void aRatioAndManyArmsComeFromTheSameQuantiles() {
        Data data = Data.confounded(1500, 1).change("y", y -> y + 10);
        String flags = "--covariates a --degree 1 --quantiles 0.5 ";
        Estimate ratio = estimate(data, flags + "--scale ratio");
        assertThat(ratio.value())
                .isEqualTo(set(ratio, "quantiles:1").get(0).value()
                        / set(ratio, "quantiles:0").get(0).value());
        data.put("three", i -> data.get("t")[i] + data.get("c")[i]);
        Estimate many = estimate(data, flags + "--treatment three");
        assertThat(set(many, "quantile-effects:2").get(0).value())
                .isEqualTo(set(many, "quantiles:2").get(0).value()
                        - set(many, "quantiles:0").get(0).value());
    }

    @Test
    void heapsAndThinTailsWarn() {
        Data data = spread(1000, 1, false).change("y", y -> Math.max(0, y));
        assertThat(Data.warnings(estimate(data, "--covariates x --degree 1 --quantiles 0.8")))
                .isEmpty();
        assertThat(Data.warnings(estimate(data, "--covariates x --degree 1 --quantiles 0.8,0.2")))
                .containsExactly("heaped-quantile");
        assertThat(Data.warnings(estimate(data, "--covariates x --degree 1 --quantiles 0.999")))
                .contains("extreme-quantile");
        assertThat(Data.warnings(estimate(data.change("y", Math::rint), "--covariates x --degree 1 --quantiles 0.8")))
                .contains("heaped-quantile");
    }

    @ParameterizedTest
    @CsvSource({
        "--quantiles 50, above 0 and below 1",
        "--estimator aipw, calibration",
        "--estimator regression, calibration",
        "--instrument z, --estimand late",
        "--instrument z --estimator 2sls, iv-calibration",
        "--estimator matching, standard error of its own"
    })
    void whatWeightsCannotAnswerIsRefused(String flags, String reason) {
        assertThatThrownBy(() -> estimate(spread(300, 1, true), "--covariates x --quantiles 0.5 " + flags))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void theSearchSeesWhatSetsOnlyTheSpreadWhateverTheOrderOfTheShares() {
        Data spread = new Data(6000, 11);
        double[] x = spread.put("x", i -> spread.random.nextGaussian());
        spread.put("t", i -> spread.coin(0));
        spread.put("y", i -> (0.3 + 1.5 * Math.abs(x[i])) * spread.random.nextGaussian());
        Estimate first = spread.estimate(Data.analysis("--covariates x --quantiles 0.9,0.2,0.5"));
        assertThat(first.found().orElseThrow().terms()).isNotEmpty();
        assertThat(spread.estimate(Data.analysis("--covariates x --quantiles 0.5,0.9,0.2")).targets().stream()
                        .skip(1)
                        .map(TargetEstimate::value))
                .containsExactlyElementsOf(first.targets().stream()
                        .skip(1)
                        .map(TargetEstimate::value)
                        .toList());
    }
}
