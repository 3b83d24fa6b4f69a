package org.counterweight.estimators.unconfounded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Inference.TestResult;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplicateWeightsTest {
    private static final int SITES = 8;
    private static final String MODEL = "--covariates a,b --degree 1 ";
    private static final String REPLICATES = MODEL + "--replicate-weights r* --replicate-scale 0.875 ";

    private final Data data = Data.confounded(800, 1).change("g", g -> g % SITES);

    ReplicateWeightsTest() {
        IntStream.range(0, SITES)
                .forEach(r ->
                        data.put("r" + r, i -> data.get("g")[i] == r ? 0 : data.get("s")[i] * SITES / (SITES - 1)));
    }

    private Estimate run(String flags) {
        return data.estimate(Data.analysis(flags));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--estimator regression", "--instrument z --estimand late", "--estimator aipw"})
    void aJackknifesWeightsGiveTheJackknife(String flags) {
        Estimate estimate = run(REPLICATES + "--weights s " + flags);
        Data.assertSame(estimate, run(MODEL + "--weights s --cluster g --variance jackknife " + flags));
        assertThat(estimate.degreesOfFreedom()).isEqualTo(SITES - 1);
    }

    @Test
    void groupsThatShareReplicatesAreCorrelated() {
        int[] twice = IntStream.range(0, 2 * data.rows).map(i -> i / 2).toArray();
        Data both = data.select(twice);
        double[] copy = both.put("copy", i -> i % 2);
        double[] y = both.get("y");
        double[] gap = both.put("gap", i -> copy[i] * (0.2 * both.get("t")[i] + 0.1 * both.random.nextGaussian()));
        both.put("y", i -> y[i] + gap[i]);
        Estimate direct = both.estimate(Data.analysis(REPLICATES + "--weights s --outcome gap --where copy==1"));
        TestResult test = Data.ENGINE
                .estimateBy(both.table(), Data.analysis(REPLICATES + "--weights s"), "copy")
                .equality()
                .orElseThrow();
        assertThat(test.statistic())
                .isCloseTo(Math.pow(direct.value() / direct.standardError(), 2), withinPercentage(1e-3));
    }

    @Test
    void whatWouldGiveAWrongErrorIsRefused() {
        assertThatThrownBy(() -> run(MODEL + "--weights s --replicate-weights r*"))
                .hasMessageContaining("--replicate-scale is needed");
        assertThatThrownBy(() -> run(REPLICATES + "--weights s --replicate-scale 1,2"))
                .hasMessageContaining("one for each of the 8");
        assertThatThrownBy(() -> run(REPLICATES + "--weights s --cluster g"))
                .hasMessageContaining("Leave out --cluster");
        assertThatThrownBy(() -> run(REPLICATES)).hasMessageContaining("Name its column in --weights");
        assertThatThrownBy(() -> run(REPLICATES + "--weights s --where g==2"))
                .hasMessageContaining("'r2' gives these rows no weight");
        IntStream.range(0, SITES).forEach(r -> data.change("r" + r, Math::signum));
        assertThatThrownBy(() -> run(REPLICATES + "--weights s")).hasMessageContaining("factors for it");
    }
}
