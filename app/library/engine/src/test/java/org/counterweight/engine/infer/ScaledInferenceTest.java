package org.counterweight.engine.infer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.counterweight.core.Scale;
import org.counterweight.core.result.Inference;
import org.junit.jupiter.api.Test;

class ScaledInferenceTest {
    private final Inference logarithm = Inference.student(Math.log(2), 0.25, 12);

    @Test
    void aRatioIsJudgedByItsLogarithm() {
        Inference ratio = new ScaledInference(Scale.RATIO, 2, logarithm);
        assertThat(ratio.standardError()).isEqualTo(0.5);
        assertThat(ratio.interval(0.95).upper()).isCloseTo(2 * Math.exp(2.178812829667228 * 0.25), within(1e-9));
        assertThat(ratio.confidenceSet(0.9)).containsExactly(ratio.interval(0.9));
        assertThat(ratio.pValue()).isEqualTo(logarithm.pValue());
    }

    @Test
    void aLevelHasNoNull() {
        Inference level = new ScaledInference(Scale.LEVEL, Math.log(2), logarithm);
        assertThat(level.pValue()).isNaN();
        assertThat(level.interval(0.95)).isEqualTo(logarithm.interval(0.95));
    }
}
