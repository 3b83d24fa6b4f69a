package org.counterweight.core.result;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.counterweight.algebra.ChiSquare;
import org.counterweight.algebra.Student;
import org.counterweight.core.Scale;
import org.counterweight.core.result.Inference.TestResult;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.junit.jupiter.api.Test;

class SpreadTest {
    private static Spread independent(double freedom, double... values) {
        return Spread.of(
                values,
                MatrixUtils.createRealIdentityMatrix(values.length).getData(),
                Arrays.stream(values).map(value -> freedom).toArray());
    }

    @Test
    void oneClaimHasStudentsTest() {
        assertThat(independent(4, 2.776445105).zero().pValue()).isCloseTo(0.05, within(1e-9));
    }

    @Test
    void manyDegreesOfFreedomGiveHotellingsTest() {
        TestResult test = independent(30, 1, 2, 2).zero();
        assertThat(test.kind()).isEqualTo(TestResult.Kind.F);
        assertThat(test.pValue())
                .isCloseTo(1 - new FDistribution(3, 28).cumulativeProbability(9.0 * 28 / 90), within(1e-12));
        assertThat(independent(Double.POSITIVE_INFINITY, 1, 2, 2).zero()).isEqualTo(TestResult.of(new ChiSquare(9, 3)));
    }

    @Test
    void fewGiveTheLargestTWhichAgreesWithTheBand() {
        Spread spread = independent(6, 1, -3, 0.5, 2);
        TestResult test = spread.zero();
        assertThat(test.kind()).isEqualTo(TestResult.Kind.LARGEST_T);
        assertThat(test.pValue()).isCloseTo(1 - Math.pow(1 - new Student(6).pValue(3), 4), within(0.005));
        assertThat(spread.band(1 - test.pValue()).get(1).upper()).isCloseTo(0, within(0.01));
    }

    @Test
    void independentGroupsHaveWelchsAnalysisOfVariance() {
        Random random = new Random(1);
        int rejected = 0;
        for (int sample = 0; sample < 2000; sample++) {
            double[][] groups = IntStream.rangeClosed(1, 8)
                    .mapToObj(scale -> DoubleStream.generate(() -> scale * random.nextGaussian())
                            .limit(12)
                            .toArray())
                    .toArray(double[][]::new);
            Spread spread = Spread.of(
                    Arrays.stream(groups).mapToDouble(StatUtils::mean).toArray(),
                    MatrixUtils.createRealDiagonalMatrix(Arrays.stream(groups)
                                    .mapToDouble(own -> StatUtils.variance(own) / 12)
                                    .toArray())
                            .getData(),
                    DoubleStream.generate(() -> 11).limit(8).toArray());
            rejected += spread.equality().pValue() < 0.05 ? 1 : 0;
        }
        assertThat(rejected / 2000.0).isBetween(0.035, 0.07);
    }

    @Test
    void anUnknownSpreadLeavesTheOthersTheirs() {
        Spread spread =
                Spread.of(new double[] {1, 4}, new double[][] {{Double.NaN, 0}, {0, 1}}, new double[] {Double.NaN, 9});
        assertThat(spread.inference(0, Scale.DIFFERENCE).method()).isEqualTo(IntervalMethod.NONE);
        assertThat(spread.band(0.95).get(0).lower()).isNaN();
        assertThat(spread.zero().pValue()).isCloseTo(new Student(9).pValue(4), within(1e-12));
    }
}
