package org.example.regression;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;
import org.counterweight.testkit.Contract;
import org.junit.jupiter.api.Test;

class WeightedRegressionTest {
    @Test
    void keepsItsContractAndReportsEveryCoefficient() {
        Random random = new Random(1);
        double[] age = random.doubles(2000, 20, 70).toArray();
        double[] dose =
                Arrays.stream(age).map(x -> x / 100 + random.nextDouble()).toArray();
        double[] y = IntStream.range(0, 2000)
                .mapToDouble(i -> 5 + 3 * dose[i] - 0.2 * age[i] + 0.01 * random.nextGaussian())
                .toArray();
        Table table = Table.empty().with("y", y).with("dose", dose).with("age", age);
        Analysis roles = Analysis.of("y", "dose").withCovariates("age");
        Contract.of(new WeightedRegression()).on(table, roles).recovering(3).verify();
        Estimate estimate = Counterweight.create().estimate(table, roles.withEstimator("wls"));
        assertArrayEquals(
                new double[] {3, 5, -0.2},
                estimate.targets().stream().mapToDouble(TargetEstimate::value).toArray(),
                0.01);
    }
}
