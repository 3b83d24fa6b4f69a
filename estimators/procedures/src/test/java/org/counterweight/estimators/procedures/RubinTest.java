package org.counterweight.estimators.procedures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.counterweight.core.result.Inference.TestResult;
import org.junit.jupiter.api.Test;

class RubinTest {
    /** The variance within is 1 and that between is 1, so the total is 1 + 4/3 and four sevenths of it are from imputing. */
    @Test
    void theVarianceAddsTheSpreadBetween() {
        Rubin pool = new Rubin(new double[] {1, 2, 3}, new double[] {1, 1, 1}, 20);
        assertThat(pool.value()).isEqualTo(2);
        assertThat(pool.inference().standardError()).isCloseTo(Math.sqrt(7.0 / 3), within(1e-12));
        assertThat(pool.missingShare()).isCloseTo(4.0 / 7, within(1e-12));
        assertThat(pool.degreesOfFreedom()).isCloseTo(1 / (8.0 / 49 + 23 * 7 / (21.0 * 20 * 3)), within(1e-10));
    }

    @Test
    void copiesOfOneTestAreThatTest() {
        TestResult test = new TestResult(TestResult.Kind.CHI_SQUARE, 4, 2, Double.POSITIVE_INFINITY, Math.exp(-2));
        assertThat(Rubin.pooled(List.of(test, test, test)).pValue()).isCloseTo(test.pValue(), within(1e-12));
    }
}
