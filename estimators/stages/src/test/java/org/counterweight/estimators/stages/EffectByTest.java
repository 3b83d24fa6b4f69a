package org.counterweight.estimators.stages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The effect's line and levels, against sums by hand. */
class EffectByTest {
    private final Data data = Data.confounded(1500, 1);

    private Estimate run(String flags) {
        return data.estimate(
                Data.analysis("--covariates a,b,c --degree 1 " + flags).withRowDetails());
    }

    private static List<TargetEstimate> table(Estimate estimate) {
        return estimate.targets().stream()
                .filter(target -> target.group().id().equals("effect-by"))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--estimator aipw", "--instrument z --form balanced"})
    void levelsAreTheMeansOfTheRowsScoresOrEffects(String flags) {
        Estimate estimate = run(flags + " --effect-by factor(c)");
        Table rows = estimate.rowDetails().orElseThrow();
        for (int level = 0; level < 2; level++) {
            int own = level;
            double mean = IntStream.range(0, data.rows)
                    .filter(i -> data.get("c")[i] == own)
                    .mapToDouble(i -> flags.contains("instrument")
                            ? rows.column("effect").value(i)
                            : estimate.value()
                                    + data.rows * rows.column("influence").value(i))
                    .average()
                    .orElseThrow();
            assertThat(table(estimate).get(level).value()).isCloseTo(mean, within(1e-8));
        }
    }

    @Test
    void aSlopeIsInTheUsersUnits() {
        TargetEstimate slope = table(run("--effect-by a")).get(0);
        data.change("a", a -> 1e6 + 100 * a).change("y", y -> y + 1e7);
        TargetEstimate moved = table(run("--effect-by a")).get(0);
        assertThat(100 * moved.value()).isCloseTo(slope.value(), within(1e-6));
        assertThat(100 * moved.standardError()).isCloseTo(slope.standardError(), within(1e-6));
    }

    @Test
    void aColumnThatIsNoCovariateIsBalancedToo() {
        assertThat(data.estimate(Data.analysis("--covariates a --degree 1 --effect-by c"))
                        .value())
                .isCloseTo(
                        data.estimate(Data.analysis("--covariates a,c --degree 1"))
                                .value(),
                        within(1e-9));
    }

    @Test
    void aRareLevelWarns() {
        data.put("rare", i -> i % 40 == 0 ? 1 : 0);
        assertThat(Data.warnings(run("--effect-by rare"))).contains("small-group");
        assertThat(Data.warnings(run("--effect-by c"))).doesNotContain("small-group");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--estimator regression",
                "--instrument z --estimator 2sls",
                "--estimand att",
                "--instrument z --estimand late"
            })
    void whatHasNoScoresIsRefused(String flags) {
        assertThatThrownBy(() -> run(flags + " --effect-by a"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("needs the ATE");
    }
}
