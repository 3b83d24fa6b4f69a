package org.counterweight.variance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Inference;
import org.junit.jupiter.api.Test;

class BootstrapInferenceTest {
    private static final List<double[]> DRAWS = IntStream.rangeClosed(1, 99)
            .mapToObj(k -> new double[] {k - 10, -2.0 * k})
            .toList();

    @Test
    void percentilesAndThePValueCountTheDraws() {
        Inference inference = new BootstrapInference(40, DRAWS, 0, 0, true);
        assertThat(inference.interval(0.9).lower()).isCloseTo(-5, within(1e-9));
        assertThat(inference.interval(0.9).upper()).isCloseTo(85, within(1e-9));
        assertThat(inference.pValue()).isCloseTo(0.22, within(1e-12));
        assertThat(inference.warnings()).isEmpty();
    }

    @Test
    void theCovarianceCoversEveryTargetAndFailuresAreReported() {
        Inference inference = new BootstrapInference(40, DRAWS, 3, 0, false);
        assertThat(inference.covariance().orElseThrow()[0]).containsExactly(new double[] {825, -1650}, within(1e-9));
        assertThat(inference.interval(0.95).upper()).isCloseTo(40 + 1.959964 * Math.sqrt(825), within(1e-4));
        assertThat(inference.warnings())
                .singleElement()
                .extracting(Warning::message)
                .asString()
                .startsWith("3 of 102");
    }
}
