package org.counterweight.solvers.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.counterweight.core.expr.RowBlock;
import org.junit.jupiter.api.Test;

class TiledKernelTest {
    @Test
    void matchesTheDefinitionForEveryShapeAndSparsity() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 300; trial++) {
            int rows = random.nextInt(1, 70);
            double density = random.nextDouble();
            double[] weights = random.doubles(rows, -1, 1)
                    .map(w -> Math.abs(w) < density ? w : 0)
                    .toArray();
            double[][] left = columns(random, rows);
            double[][] right = random.nextBoolean() ? left : columns(random, rows);
            System.arraycopy(left, 0, right, 0, random.nextInt(1 + Math.min(left.length, right.length)));
            RowBlock block = new RowBlock(rows);
            block.load(rows, reads -> {});
            double[][] product = new TiledKernel().crossProduct(left, weights, right, block);
            for (int j = 0; j < left.length; j++) {
                for (int k = 0; k < right.length; k++) {
                    double sum = 0;
                    for (int i = 0; i < rows; i++) {
                        sum += left[j][i] * weights[i] * right[k][i];
                    }
                    assertThat(product[j][k]).isCloseTo(sum, within(1e-12));
                }
            }
        }
    }

    private static double[][] columns(SplittableRandom random, int rows) {
        return Stream.generate(() -> random.doubles(rows, -1, 1).toArray())
                .limit(random.nextInt(1, 14))
                .toArray(double[][]::new);
    }
}
