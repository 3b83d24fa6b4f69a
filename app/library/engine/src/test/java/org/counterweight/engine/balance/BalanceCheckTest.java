package org.counterweight.engine.balance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.counterweight.core.result.Balance;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BalanceCheckTest {
    private static DescriptiveStatistics in(Data data, String name, int arm) {
        return new DescriptiveStatistics(IntStream.range(0, data.rows)
                .filter(i -> data.get("t")[i] == arm)
                .mapToDouble(i -> data.get(name)[i])
                .toArray());
    }

    @ParameterizedTest
    @ValueSource(strings = {"ate", "att"})
    void aDifferenceIsInTheTargetsStandardDeviations(String estimand) {
        Data data = Data.confounded(500, 1);
        Balance.Difference gap = data.estimate(Data.analysis("--covariates b --degree 1 --estimand " + estimand))
                .balance()
                .orElseThrow()
                .differences()
                .get(0);
        DescriptiveStatistics treated = in(data, "b", 1);
        DescriptiveStatistics control = in(data, "b", 0);
        double variance = estimand.equals("att")
                ? treated.getPopulationVariance()
                : (treated.getPopulationVariance() + control.getPopulationVariance()) / 2;
        assertThat(gap.before())
                .isCloseTo((treated.getMean() - control.getMean()) / Math.sqrt(variance), within(1e-10));
        assertThat(gap.after()).isCloseTo(0, within(1e-7));
    }

    @Test
    void anEffectiveSizeIsKishs() {
        Data data = Data.confounded(500, 2);
        Balance.Weights treated = data.estimate(Data.analysis("--covariates a --degree 1 --estimand att --weights s"))
                .balance()
                .orElseThrow()
                .arms()
                .get(1);
        DescriptiveStatistics weights = in(data, "s", 1);
        assertThat(treated.rows()).isEqualTo(weights.getN());
        assertThat(treated.effectiveAfter())
                .isCloseTo(Math.pow(weights.getSum(), 2) / weights.getSumsq(), within(1e-8));
    }

    @Test
    void aLargeCategoryHasOneLine() {
        Data data = Data.confounded(6000, 3);
        data.put("t", i -> i % 2);
        data.put("shop", i -> Math.floorDiv(i, 50));
        assertThat(data.estimate(Data.analysis("--covariates a,factor(shop) --degree 1"))
                        .balance()
                        .orElseThrow()
                        .differences())
                .extracting(Balance.Difference::covariate)
                .hasSize(2)
                .last()
                .asString()
                .endsWith("(worst of 120)");
    }
}
