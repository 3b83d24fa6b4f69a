package org.counterweight.estimators.unconfounded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.studies.Simulation;
import org.counterweight.studies.SimulationDesign;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the search finds, and what the estimators make of it. */
class FoundTermsTest {
    private static final String COVARIATES = "--covariates age,income,female";

    /** A step at 62 and a kink among women drive both the treatment and the outcome. The effect is 1. */
    private static Data bent(int rows, long seed) {
        Data data = new Data(rows, seed);
        double[] age = data.put("age", i -> 20 + data.random.nextInt(60));
        double[] income = data.put("income", i -> Math.round(40 * Math.exp(0.4 * data.random.nextGaussian())));
        double[] female = data.put("female", i -> data.coin(0));
        double[] bend = data.put("bend", i -> (age[i] > 62 ? 1 : 0) + Math.max(48 - income[i], 0) * female[i] / 15);
        double[] t = data.put("t", i -> data.coin(bend[i] - 0.7));
        data.put("y", i -> t[i] + 3 * bend[i] + 0.5 * data.random.nextGaussian());
        return data;
    }

    private static List<String> found(Estimate estimate) {
        return estimate.found().orElseThrow().terms();
    }

    @Test
    void theDefaultFindsAStepThatMainEffectsMiss() {
        Data data = bent(3000, 1);
        assertThat(data.estimate(Data.analysis(COVARIATES + " --degree 1")).value())
                .isGreaterThan(1.2);
        Estimate estimate = data.estimate(Data.analysis(COVARIATES));
        assertThat(estimate.value()).isCloseTo(1, within(0.06));
        assertThat(estimate.warnings()).isEmpty();
        assertThat(found(estimate)).containsAnyOf("age>62", "age<=62");

        assertThat(estimate.balance().orElseThrow().differences())
                .allMatch(difference -> Math.abs(difference.after()) < 1e-8)
                .map(Balance.Difference::covariate)
                .containsAll(found(estimate));
    }

    @ParameterizedTest
    @ValueSource(strings = {"--basis power", "--interactions", "--degree 2", "--selection ahz", "--estimator aipw"})
    void aCallThatNamesItsTermsIsNotSearched(String flags) {
        Estimate estimate = bent(500, 1).estimate(Data.analysis(COVARIATES + " " + flags));
        assertThat(estimate.found()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ipw", "aipw", "normalized-aipw", "tmle", "cbps", "optimal-cbps", "regression"})
    void degreeAutoGivesTheSearchToOtherEstimators(String estimator) {
        Estimate estimate =
                bent(3000, 1).estimate(Data.analysis(COVARIATES + " --degree auto --estimator " + estimator));
        assertThat(estimate.value()).isCloseTo(1, within(0.1));
        assertThat(found(estimate)).containsAnyOf("age>62", "age<=62");
    }

    @Test
    void andRefusesABasisBesideIt() {
        assertThatThrownBy(() -> bent(300, 1)
                        .estimate(Data.analysis(COVARIATES + " --estimator ipw --degree auto --basis spline")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("give a number for --degree");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void foundTermsCanBePastedAmongTheCovariates(int seed) {
        Data data = bent(2000, seed);
        double scale = Math.pow(10, 3 * (seed - 3)) * (seed % 2 == 0 ? 1 : -1);
        Table table = data.table()
                .with(
                        "net income",
                        Arrays.stream(data.get("income"))
                                .map(value -> value * scale)
                                .toArray())
                .with(
                        "sex",
                        IntStream.range(0, data.rows)
                                .mapToObj(i -> data.get("female")[i] == 1 ? "it's f, or F" : i % 2 == 0 ? "m" : "other")
                                .toArray(String[]::new));
        List<String> plain = List.of("age", "net income", "sex");
        Analysis analysis = Analysis.of("y", "t").withOption("variance", "sandwich");
        Estimate searched = Data.estimate(table, analysis.withCovariates(plain.toArray(String[]::new)));
        assertThat(found(searched)).anyMatch(term -> term.contains("`net income`") && term.contains("sex"));
        String pasted = String.join(
                ",", Stream.concat(plain.stream(), found(searched).stream()).toList());
        Estimate fixed = Data.estimate(
                table,
                analysis.withDegree(1).withCovariates(Option.split(pasted).toArray(String[]::new)));
        assertThat(fixed.value()).isCloseTo(searched.value(), within(0.01 * searched.standardError()));
        assertThat(fixed.terms().get("balance").names())
                .hasSameSizeAs(searched.terms().get("balance").names());
    }

    @Test
    void aQuadraticSurfaceTakesFewTerms() {
        Estimate estimate = Data.estimate(
                SimulationDesign.configure("balancing", Map.of("scenario", "wrong-outcome", "beta1", "0"))
                        .draw(1000, 1),
                Data.analysis("--covariates x1,x2,x3,x4"));
        assertThat(found(estimate)).contains("x1^2", "x2^2", "x3^2", "x4^2").hasSizeLessThan(10);
    }

    @Test
    void replicatesThatCannotBalanceAreTakenToFirstOrder() {
        Data data = bent(1000, 1);
        data.put("rare", i -> i < 6 ? 1 : 0);
        Analysis analysis = Data.analysis(COVARIATES + ",rare");
        Estimate resampled = data.estimate(analysis.withVariance("bootstrap").withOption("replicates", "200"));
        assertThat(resampled.statistics().get("first-order-replicates")).isGreaterThan(10);
        assertThat(Data.warnings(resampled)).contains("failed-replicates");
        assertThat(resampled.standardError() / data.estimate(analysis).standardError())
                .isBetween(0.85, 1.15);
    }

    @Test
    void aStepInTimeIsWrittenAsADate() {
        Data data = bent(2000, 1);
        Table table = data.table()
                .with(
                        "day",
                        Column.adopt(Arrays.stream(data.get("age"))
                                        .map(age -> (double)
                                                        LocalDate.of(2020, 1, 1).toEpochDay()
                                                + age)
                                        .toArray())
                                .asDates());
        assertThat(found(Data.estimate(table, Data.analysis("--covariates day,income,female"))))
                .containsAnyOf("day>2020-03-03", "day<=2020-03-03");
    }

    @Test
    void theRecordedOptionsRepeatTheSearch() {
        Data data = bent(1000, 1);
        Estimate first = data.estimate(Data.analysis(COVARIATES));
        Analysis again = Data.analysis(COVARIATES);
        for (String name : List.of("basis", "degree", "interactions", "objective", "selection", "variance")) {
            again = again.withOption(name, first.provenance().options().get(name));
        }
        assertThat(found(data.estimate(again))).isNotEmpty().isEqualTo(found(first));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void neitherUnitsNorAnyOrderMatters(int seed) {
        Estimate plain = bent(1500, seed).estimate(Data.analysis(COVARIATES));
        List<Integer> order = new ArrayList<>(IntStream.range(0, 1500).boxed().toList());
        Collections.shuffle(order, new Random(seed));
        Data changed = bent(1500, seed)
                .change("age", age -> 2026 - age)
                .change("income", income -> 1e7 * income + 3e9)
                .change("female", female -> 2 - female)
                .change("y", y -> y + 1e6)
                .select(order.stream().mapToInt(Integer::intValue).toArray());
        Data.assertSame(
                changed.estimate(Data.analysis("--covariates income,female,age").withThreads(seed)), plain);
    }

    @Test
    void aLargeTableIsSampledWithItsSmallArmWhole() {
        Data data = bent(60_000, 1);
        double[] t = data.put("t", i -> data.coin(data.get("bend")[i] - 5));
        data.put("y", i -> t[i] + 3 * data.get("bend")[i] + 0.5 * data.random.nextGaussian());
        Estimate estimate = data.estimate(Data.analysis(COVARIATES));
        assertThat(estimate.found().orElseThrow().rowsSearched()).isBetween(23_000L, 25_000L);
        assertThat(estimate.value()).isCloseTo(1, within(0.06));
        Data.assertSame(
                data.estimate(Data.analysis("--covariates female,income,age").withThreads(1)), estimate);
    }

    @Test
    void oneProductAmongSixtyCovariatesIsFound() {
        Data data = new Data(3000, 1);
        IntStream.rangeClosed(1, 60).forEach(j -> data.put("x" + j, i -> data.random.nextGaussian()));
        double[] product = data.put("product", i -> data.get("x1")[i] * data.get("x2")[i]);
        double[] t = data.put("t", i -> data.coin(0.5 * product[i]));
        data.put("y", i -> t[i] + product[i] + data.random.nextGaussian());
        Estimate estimate = data.estimate(Data.analysis("--covariates x*"));
        assertThat(found(estimate)).contains("x1:x2").hasSizeLessThan(4);
        assertThat(estimate.value()).isCloseTo(1, within(0.12));
    }

    @Test
    void manyArmsAreSearchedToo() {
        Data data = bent(4000, 1);
        double[] bend = data.get("bend");
        double[] t = data.put("t", i -> data.coin(bend[i] - 0.7) + data.coin(bend[i] - 0.7));
        data.put("y", i -> t[i] + 3 * bend[i] + 0.5 * data.random.nextGaussian());
        assertThat(data.estimate(Data.analysis(COVARIATES)).value()).isCloseTo(1, within(0.08));
    }

    @Test
    void aRegionWithoutCounterpartsIsNamedAndLeftOutOfTheTerms() {
        Data data = bent(3000, 1);
        double[] nodes = data.put("nodes", i -> i % 3 == 0 ? 0 : 1 + data.random.nextInt(12));
        data.put("t", i -> nodes[i] == 0 ? 0 : data.coin(0));
        data.put("y", i -> 0.1 * nodes[i] + data.random.nextGaussian());
        Estimate estimate = data.estimate(Data.analysis("--covariates age,nodes"));
        assertThat(found(estimate)).doesNotContain("nodes<=0", "nodes>0");
        assertThat(estimate.warnings())
                .anyMatch(warning -> warning.code().equals("poor-overlap")
                        && warning.message().matches(".*nodes<=0.*33%.*"));
        assertThat(Data.warnings(data.estimate(Data.analysis("--covariates age,nodes --where nodes>0"))))
                .isEmpty();
    }

    @Test
    void whereExactBalanceIsOutOfReachARegressionCarriesTheRest() {
        Data data = new Data(1500, 1);
        IntStream.range(0, 45).forEach(j -> data.put("x" + j, i -> data.random.nextGaussian()));
        double[] t = data.put("t", i -> data.coin(0.6 * data.get("x0")[i] - 3));
        data.put(
                "y",
                i -> t[i]
                        + IntStream.range(0, 45)
                                .mapToDouble(j -> data.get("x" + j)[i])
                                .sum()
                        + 0.01 * data.random.nextGaussian());
        Estimate estimate = data.estimate(Data.analysis("--covariates x*"));
        assertThat(estimate.value()).isCloseTo(1, within(0.01));
        assertThat(estimate.warnings())
                .anyMatch(warning -> warning.code().equals("inexact-balance")
                        && warning.message().contains("regression"));
    }

    @Test
    @Tag("slow")
    void kangAndSchafersSmoothSurfaceIsNoObstacle() {
        Simulation design = SimulationDesign.configure("kang-schafer", Map.of());
        MonteCarlo study = MonteCarlo.of(
                "kang-schafer",
                seed -> design.draw(1000, seed),
                design.effect(),
                300,
                design.roles() + " --no-terms-check");
        assertThat(study.failures()).isZero();
        assertThat(study.rmse()).isLessThan(0.5);
        assertThat(study.coverage()).isGreaterThanOrEqualTo(0.88);
    }
}
