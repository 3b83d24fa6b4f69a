package org.counterweight.estimators.survival;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Competing ends, late entry, and censoring that depends on the covariates. */
class FollowUpTest {
    private static final String CAUSE = "--event status --cause 1 --covariates x --degree 1 ";

    /** The event's rate is 0.1, or half that if treated, and the competing end's 0.08. Only those still followed at their entry are seen. */
    private static Data cohort(int rows, long seed, boolean late, double uneven) {
        Data data = new Data(rows, seed);
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> data.coin(0.5 * x[i]));
        double[] entry = new double[rows];
        double[] status = new double[rows];
        data.put("y", i -> {
            double[] ends = new double[3];
            do {
                entry[i] = late ? Math.max(0, 6 * data.random.nextDouble() - 2) : 0;
                double[] rates = {
                    0.07 * Math.exp(uneven * x[i] * (2 * t[i] - 1)), 0.1 * Math.exp(uneven * x[i]) / (1 + t[i]), 0.08
                };
                Arrays.setAll(ends, end -> -Math.log(data.random.nextDouble()) / rates[end]);
            } while (Arrays.stream(ends).min().orElseThrow() <= entry[i]);
            status[i] = IntStream.range(0, 3)
                    .boxed()
                    .min(Comparator.comparingDouble(end -> ends[end]))
                    .orElseThrow();
            return ends[(int) status[i]];
        });
        data.put("entry", i -> entry[i]);
        data.put("status", i -> status[i]);
        data.put("s", i -> 0.5 + data.random.nextDouble());
        return data;
    }

    private static double risk(double rate) {
        return rate / (rate + 0.08) * -Math.expm1(-6 * (rate + 0.08));
    }

    private static Estimate run(Data data, String flags) {
        return data.estimate(Data.analysis(flags).withRowDetails());
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({"false,--horizon 6", "true,--horizon 6 --entry entry", "true,--summary hazard-ratio --entry entry"})
    void intervalsCover(boolean late, String flags) {
        MonteCarlo study = MonteCarlo.of(
                flags,
                seed -> cohort(2000, seed, late, 0).table(),
                flags.contains("ratio") ? 0.5 : risk(0.05) - risk(0.1),
                500,
                CAUSE + flags);
        assertThat(study.failures()).isZero();
        assertThat(study.coverage()).isBetween(0.925, 0.975);
        assertThat(study.share(
                        estimate -> Data.warnings(estimate).stream().anyMatch(code -> code.endsWith("-depends"))))
                .isZero();
    }

    @ParameterizedTest
    @CsvSource({
        "--horizon 6 --entry entry --censoring independent,1e-4",
        "--horizon 6 --entry entry --summary restricted-mean --censoring independent,1e-4",
        "--summary hazard-ratio --entry entry --treatment arm --censoring independent,1e-4",
        "--horizon 6 --entry entry --target-means x=0.2 --censoring independent,1e-4",
        "--horizon 6 --censoring weight,0.03",
        "--horizon 6 --censoring weight --summary restricted-mean,0.03"
    })
    @Tag("slow")
    void aRowsInfluenceIsTheDerivativeByItsWeight(String flags, double tolerance) {
        Data data = cohort(600, 1, flags.contains("entry"), 0.6);
        data.put("arm", i -> data.get("t")[i] + (i % 3 == 0 ? 1 : 0));
        String call = CAUSE + "--weights s " + flags;
        Estimate estimate = run(data, call);
        double[] weights = data.get("s").clone();
        for (int row = 0; row < 12; row++) {
            int own = row;
            data.put("s", i -> weights[i] * (i == own ? 1.001 : 1));
            assertThat((run(data, call).value() - estimate.value()) / 0.001)
                    .isCloseTo(
                            estimate.rowDetails()
                                    .orElseThrow()
                                    .column("influence")
                                    .value(row),
                            within(tolerance * estimate.standardError() / 10));
        }
    }

    /** Weights that change with time take the baseline of censoring to move as a whole, so their influences are close and not exact. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "--horizon 6",
                "--horizon 6 --summary restricted-mean --target-means x=0.2",
                "--summary hazard-ratio --treatment arm"
            })
    @Tag("slow")
    void underWeightsForEntryTheInfluencesAreCloseToTheDerivatives(String flags) {
        Data data = cohort(600, 1, true, 0.6);
        data.put("arm", i -> data.get("t")[i] + (i % 3 == 0 ? 1 : 0));
        String call = CAUSE + "--weights s --entry entry " + flags;
        Estimate estimate = run(data, call);
        double[] weights = data.get("s").clone();
        double gaps = 0;
        double squares = 0;
        for (int row = 0; row < 40; row++) {
            int own = row;
            data.put("s", i -> weights[i] * (i == own ? 1.00001 : 1));
            double derivative = (run(data, call).value() - estimate.value()) / 0.00001;
            gaps += Math.pow(
                    derivative
                            - estimate.rowDetails()
                                    .orElseThrow()
                                    .column("influence")
                                    .value(row),
                    2);
            squares += derivative * derivative;
        }
        assertThat(gaps / squares)
                .as("the share of the variance that is misplaced")
                .isLessThan(0.01);
    }

    @Test
    void aCovariateThatSaysNothingLeavesTheProductLimitEvenUnderTies() {
        Data half = cohort(400, 2, false, 0).change("y", Math::ceil);
        Data data = half.select(IntStream.range(0, 800).map(i -> i / 2).toArray());
        data.put("x", i -> i % 2);
        for (String summary : List.of("risk", "restricted-mean", "hazard-ratio")) {
            String flags = "--event status --cause 1 --horizon 7 --degree 1 --covariates x --summary " + summary;
            Estimate plain = run(data, flags + " --censoring independent");
            Estimate weighted = run(data, flags);
            assertThat(weighted.notes()).containsKey("Censoring");
            assertThat(weighted.value()).isCloseTo(plain.value(), within(1e-12));
            assertThat(weighted.standardError() / plain.standardError()).isBetween(0.99, 1.01);
        }
    }

    @Test
    void weightsForCensoringSurviveABootstrapAndARareLevel() {
        Data data = cohort(3000, 3, false, 0.9);
        data.put("rare", i -> i % 50 == 0 && data.get("status")[i] != 0 ? 1 : 0);

        String flags = CAUSE + "--horizon 4 --censoring weight --covariates x,rare";
        assertThat(run(data, flags + " --variance bootstrap --replicates 100").standardError()
                        / run(data, flags).standardError())
                .isBetween(0.8, 1.2);
    }

    @Test
    void eachHorizonAndEachArmIsAsIfAskedAlone() {
        Data data = cohort(900, 4, false, 0);
        for (String flags : Stream.of("", "--scale odds-ratio", "--summary hazard-ratio")
                .map(own -> "--censoring independent " + own)
                .toList()) {
            TargetEstimate later = run(data, CAUSE + flags + " --horizon 6,3").targets().stream()
                    .filter(target -> target.name().id().equals("3"))
                    .findFirst()
                    .orElseThrow();
            Estimate alone = run(data, CAUSE + flags + " --horizon 3");
            assertThat(new double[] {later.value(), later.standardError()})
                    .containsExactly(new double[] {alone.value(), alone.standardError()}, within(1e-9));
        }
    }

    @Test
    void theCauseMayBeALabel() {
        Data data = cohort(500, 5, false, 0);
        Table table = data.table()
                .with(
                        "end",
                        Arrays.stream(data.get("status"))
                                .mapToObj(code ->
                                        List.of("alive", "relapse", "death").get((int) code))
                                .toArray(String[]::new));
        String flags = "--covariates x --degree 1 --horizon 6 --event end";
        Data.assertSame(
                Data.estimate(table, Data.analysis(flags + " --cause relapse --censored alive")),
                run(data, CAUSE + "--horizon 6"));
        assertThatThrownBy(() -> Data.estimate(table, Data.analysis(flags))).hasMessageContaining("--cause");
        assertThatThrownBy(() -> Data.estimate(table, Data.analysis(flags + " --cause relapse")))
                .hasMessageContaining("--censored");
        assertThatThrownBy(() -> run(data, CAUSE + "--horizon 6 --cause 7")).hasMessageContaining("in no usable row");
        assertThat(run(data, "--horizon 6 --event status").warnings())
                .anyMatch(warning -> warning.message().contains("--cause 1"));
        assertThat(Data.warnings(run(data, "--horizon 6 --event status==1"))).contains("competing-ends");
        assertThat(Data.warnings(run(data, "--horizon 6 --event status>0"))).doesNotContain("competing-ends");
    }

    @Test
    void entriesMustComeFirstAndEarlyEnough() {
        Data data = cohort(500, 6, true, 0);
        String flags = CAUSE + "--horizon 6 --entry entry";
        assertThat(Data.warnings(run(data, flags))).doesNotContain("few-at-risk-early");
        assertThat(Data.warnings(run(data, flags + " --where entry>1"))).contains("few-at-risk-early");

        data.get("entry")[4] = data.get("y")[4];
        assertThatThrownBy(() -> run(data, flags)).hasMessageContaining("on row 5");
    }

    @Test
    void anEValueIsThatOfTheRiskRatio() {
        Data data = cohort(3000, 7, false, 0);
        Estimate ratio = run(data, CAUSE + "--horizon 6 --scale ratio --sensitivity");
        DoubleUnaryOperator formula = protective -> 1 / protective + Math.sqrt(1 / protective * (1 / protective - 1));
        assertThat(ratio.statistics().get("e-value")).isCloseTo(formula.applyAsDouble(ratio.value()), within(1e-9));
        assertThat(ratio.statistics().get("e-value-of-interval"))
                .isCloseTo(formula.applyAsDouble(ratio.interval().upper()), within(1e-9));
        assertThat(run(data, CAUSE + "--horizon 6 --sensitivity").statistics().get("e-value"))
                .isCloseTo(ratio.statistics().get("e-value"), within(1e-9));
        Estimate hazards = run(data, CAUSE + "--summary hazard-ratio --sensitivity");
        assertThat(hazards.statistics().get("e-value"))
                .isCloseTo(
                        formula.applyAsDouble((1 - Math.pow(0.5, Math.sqrt(hazards.value())))
                                / (1 - Math.pow(0.5, Math.sqrt(1 / hazards.value())))),
                        within(1e-9));
        assertThatThrownBy(() -> run(data, CAUSE + "--horizon 6 --summary restricted-mean --sensitivity"))
                .isInstanceOf(InputException.class);
    }
}
