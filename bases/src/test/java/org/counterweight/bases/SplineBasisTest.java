package org.counterweight.bases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.rows.Sample;
import org.counterweight.passes.MemoryRows;
import org.counterweight.passes.RowSample;
import org.junit.jupiter.api.Test;

class SplineBasisTest {
    @Test
    void quantilesByPassesAreExactWithTiesAndHeavyTails() {
        Random random = new Random(1);
        Expr x = Expr.column("x");
        for (int trial = 0; trial < 30; trial++) {
            boolean tied = trial % 2 == 0;
            double[] values = DoubleStream.generate(
                            () -> tied ? random.nextInt(7) : Math.exp(10 * random.nextGaussian()))
                    .limit(2 + random.nextInt(4000))
                    .toArray();
            Sample sample = RowSample.of(
                    MemoryRows.of(
                            Map.of(x, Column.of(values)),
                            IntStream.range(0, values.length).toArray(),
                            null),
                    (left, weights, right, block) -> new double[0][]);
            double[] quantiles = Quantiles.equallySpaced(
                    sample, x, sample.summarise(List.of(x)).get(0), 4);
            for (int k = 0; k < 4; k++) {
                double[] sorted = Arrays.stream(values).sorted().toArray();
                double rank = (values.length - 1) * (k + 1) / 5.0;
                double below = sorted[(int) rank];
                double expected = below + rank % 1 * (sorted[(int) Math.ceil(rank)] - below);
                assertThat(quantiles[k])
                        .isCloseTo(expected, within(1e-9 * Math.abs(expected) + 1e-12 * (tied ? 1 : 0)));
            }
        }
    }

    @Test
    void bSplinesHaveTheirTextbookValues() {
        assertThat(SplineBasis.bSpline(new double[] {0, 1, 2, 3, 4}, 2)).isCloseTo(2.0 / 3, within(1e-15));
        assertThat(SplineBasis.bSpline(new double[] {0, 1, 2, 3, 4}, 1)).isCloseTo(1.0 / 6, within(1e-15));
        assertThat(SplineBasis.bSpline(new double[] {0, 2, 2, 2, 2}, 1)).isCloseTo(1.0 / 8, within(1e-15));
        assertThat(SplineBasis.bSpline(new double[] {0, 2, 2}, 2)).isEqualTo(1);
    }
}
