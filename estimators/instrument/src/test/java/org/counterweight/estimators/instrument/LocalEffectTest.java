package org.counterweight.estimators.instrument;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalEffectTest {
    private static double value(Estimate estimate, String target) {
        return BalancedFormTest.target(estimate, target).value();
    }

    @Test
    void theLateBesideAnAteIsTheLateAndItsCompliersAreDescribed() {
        Data data = BalancedFormTest.encouraged(60_000, 1, x -> 0.4 + 0.3 * x, x -> 1 + x);
        Estimate late = data.estimate(Data.analysis("--instrument z --covariates x --degree 1 --estimand late"));
        Estimate ate = data.estimate(Data.analysis("--instrument z --covariates x --degree 1 --form balanced"));
        assertThat(value(ate, "late")).isCloseTo(late.value(), within(1e-9));
        assertThat(BalancedFormTest.target(ate, "late").standardError()).isCloseTo(late.standardError(), within(1e-9));
        assertThat(value(ate, "reduced-form") / value(ate, "first-stage")).isCloseTo(late.value(), within(1e-9));
        assertThat(value(ate, "complier-share")).isCloseTo(0.4, within(0.015));
        // Among compliers, x has mean 0.3 E[x^2] / 0.4.
        assertThat(ate.profiles().get(0).means().get(0).within()).isCloseTo(0.25, within(0.02));
        assertThat(value(late, "complier-control-mean")).isCloseTo(0.75, within(0.04));
        assertThat(value(late, "complier-treated-mean")).isCloseTo(2, within(0.05));
    }

    @ParameterizedTest
    @ValueSource(strings = {"--estimand late", "--estimator 2sls"})
    void warnsOfAReversalOnlyWhereThereIsOne(String flags) {
        String call = "--instrument z --covariates x " + flags;
        Predicate<Estimate> warns = estimate -> Data.warnings(estimate).contains("compliance-reverses");
        assertThat(MonteCarlo.of(
                                "reversal",
                                seed -> BalancedFormTest.encouraged(
                                                6000, seed, x -> x < -0.3 ? -0.15 : 0.4 * x + 0.1, x -> 1)
                                        .table(),
                                1,
                                20,
                                call)
                        .share(warns))
                .isEqualTo(1);
        // A fitted line crosses zero here, though compliance never does.
        assertThat(MonteCarlo.of(
                                "no reversal",
                                seed -> BalancedFormTest.encouraged(3000, seed, x -> x < 0.3 ? 0 : 0.7, x -> 1)
                                        .table(),
                                1,
                                100,
                                call)
                        .share(warns))
                .isLessThan(0.02);
    }

    @Test
    void noLateStandsBesideAnAteWhenComplianceHasBothSigns() {
        Estimate ate = BalancedFormTest.encouraged(20_000, 1, x -> x < 0 ? -0.15 : 0.6, x -> 1)
                .estimate(Data.analysis("--instrument z --covariates x"));
        assertThat(ate.targets())
                .extracting(target -> target.name().id())
                .contains("first-stage")
                .doesNotContain("late", "complier-share");
        assertThat(ate.profiles()).isEmpty();
    }

    @Test
    void withOneSidedNonComplianceTheAttIsTheTreatedRowsOwnEffect() {
        Data data = new Data(60_000, 1);
        double[] x = data.put("x", i -> data.coin(0));
        double[] z = data.put("z", i -> data.coin(3 * x[i] - 1.5));
        double[] t = data.put("t", i -> z[i] * data.coin(0.5));
        data.put("y", i -> t[i] * (1 + 2 * x[i]) + x[i] + data.random.nextGaussian());
        double truth = IntStream.range(0, data.rows)
                .filter(i -> t[i] == 1)
                .mapToDouble(i -> 1 + 2 * x[i])
                .average()
                .orElseThrow();
        Analysis att = Data.analysis("--instrument z --covariates x --estimand att");
        Estimate estimate = data.estimate(att);
        assertThat(estimate.value()).isCloseTo(truth, within(3 * estimate.standardError()));
        // The offer goes mostly to those who gain more, so the compliers as a whole gain less than the treated.
        assertThat(data.estimate(att.withEstimand(Estimand.LATE)).value())
                .isCloseTo(2, within(0.06))
                .isLessThan(truth - 0.5);
        Data.assertSame(data.change("z", on -> 1 - on).estimate(att), estimate);
        Analysis plain = Data.analysis("--instrument z --estimand att");
        Data.assertSame(data.estimate(plain), data.estimate(plain.withEstimand(Estimand.LATE)));
        assertThatThrownBy(() -> Data.confounded(500, 1).estimate(plain))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("both levels");
    }
}
