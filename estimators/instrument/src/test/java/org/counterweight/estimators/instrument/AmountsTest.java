package org.counterweight.estimators.instrument;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.counterweight.core.InputException;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Amounts as treatments, and instruments that are not one column of two levels. */
class AmountsTest {
    private final Data data = Data.confounded(2000, 1);

    AmountsTest() {
        double[] amount = data.put(
                "t", i -> 2 * data.get("z")[i] + data.get("s")[i] + data.get("hidden")[i] + data.random.nextGaussian());
        data.put("y", i -> 0.5 * amount[i] + data.get("a")[i] + data.get("hidden")[i] * data.get("s")[i]);
    }

    private Estimate run(String flags) {
        return data.estimate(Data.analysis("--covariates a,b " + flags));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--instrument z",
                "--instrument z --degree 2",
                "--instrument z --estimand late",
                "--instrument z,s",
                "--instrument s"
            })
    void theEffectIsPerUnitWhateverTheUnits(String flags) {
        Estimate plain = run(flags);
        assertThat(plain.value()).isCloseTo(0.5, within(3 * plain.standardError()));
        assertThat(plain.provenance().estimator()).isEqualTo(flags.matches(".* z( .*)?") ? "iv-calibration" : "2sls");
        data.change("t", t -> 1e-11 * (t + 2000)).change("y", y -> 1e-11 * y).change("s", s -> 1e6 + 1e4 * s);
        Data.assertSame(run(flags), plain);
    }

    @Test
    void theEffectiveFAndTheSetFollowTheirDefinitions() {
        Estimate both = run("--instrument z,s --variance sandwich");
        Interval set = both.andersonRubinSet().orElseThrow().get(0);
        for (double end : new double[] {set.lower(), set.upper()}) {
            // At an end of the set, the instruments just fail to predict what that effect leaves of the outcome.
            data.put("left", i -> data.get("y")[i] - end * data.get("t")[i]);
            assertThat(run("--instrument z,s --outcome left --variance anderson-rubin")
                            .pValue())
                    .isCloseTo(0.05, within(1e-6));
        }
        TargetEstimate slope = run("--instrument s").targets().get(1);
        assertThat(run("--instrument s").statistics().get("effective-f"))
                .isCloseTo(Math.pow(slope.value() / slope.standardError(), 2), withinPercentage(1e-6));
        data.put("mixed", i -> data.get("z")[i] - 3 * data.get("s")[i]);
        assertThat(run("--instrument mixed,s,z").statistics().get("effective-f"))
                .isCloseTo(both.statistics().get("effective-f"), withinPercentage(1e-6));
    }

    @Test
    void idleInstrumentsLeaveTheSetUnboundedAndInvalidOnesLeaveItEmpty() {
        Estimate idle = run("--instrument factor(g)");
        assertThat(Data.warnings(idle)).contains("weak-instrument");
        assertThat(idle.andersonRubinSet().orElseThrow()).anyMatch(piece -> Double.isInfinite(piece.upper()));
        Estimate invalid = run("--instrument z,hidden --variance anderson-rubin");
        assertThat(invalid.confidenceSet()).isEmpty();
        assertThat(Data.warnings(invalid)).contains("overidentification-rejected");
    }

    @Test
    void aCodeForUnknownDoesNotPassForAnAmountInSilence() {
        data.put("t", i -> i % 10 == 0 ? 9 : data.coin(3 * data.get("z")[i] - 1.5));
        assertThat(run("--instrument z").warnings())
                .anyMatch(warning -> warning.message().contains("--na 9"));
    }

    @Test
    void aColumnWhoseNameHasACommaStaysOneColumn() {
        data.put("z,s", i -> data.get("z")[i]);
        data.put("g,c", i -> data.get("g")[i]);
        Data.assertSame(
                data.estimate(Data.analysis("--covariates a,b --cluster g,c --estimator 2sls")
                        .withInstrument("z,s")),
                run("--instrument z --cluster g --estimator 2sls"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--form ratio",
                "--estimand att",
                "--treated 1",
                "--estimator iv-mr",
                "--estimand late --scale ratio"
            })
    void whatNeedsArmsIsRefused(String flags) {
        assertThatThrownBy(() -> run("--instrument z " + flags)).isInstanceOf(InputException.class);
    }
}
