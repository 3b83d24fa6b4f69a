package org.counterweight.vector;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.solvers.kernel.TiledKernel;
import org.junit.jupiter.api.Test;

class VectorKernelTest {
    /** The shapes leave every remainder of a tile, and the sides share no columns, some or all. An undefined term must spread alike. */
    @Test
    void hasThePlainKernelsBits() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 300; trial++) {
            int size = 1 + random.nextInt(300);
            double absent = trial % 3 * 0.2;
            double[] weights = random.doubles(size)
                    .map(value -> value < absent ? 0 : value - 0.5)
                    .toArray();
            double[][] left = columns(random, 2 + random.nextInt(40), size);
            double[][] right = trial % 4 == 0 ? left : columns(random, 2 + random.nextInt(40), size);
            System.arraycopy(left, 0, right, 0, random.nextInt(1 + Math.min(left.length, right.length)));
            left[random.nextInt(left.length)][random.nextInt(size)] = Double.NaN;
            RowBlock block = new RowBlock(size);
            block.load(size, reads -> {});
            double[][] expected = new TiledKernel().crossProduct(left, weights, right, block);
            assertThat(Arrays.deepEquals(Tiles.product(left, weights, right, block), expected))
                    .as("trial %d", trial)
                    .isTrue();
            assertThat(Arrays.deepEquals(new VectorKernel().crossProduct(left, weights, right, block), expected))
                    .isTrue();
            assertThat(Dots.products(left, weights, right[0], block))
                    .isEqualTo(new TiledKernel().crossProduct(new double[][] {right[0]}, weights, left, block)[0]);
            assertThat(Dots.squares(left, weights, block)).isEqualTo(new TiledKernel().squares(left, weights, block));
        }
    }

    private static double[][] columns(SplittableRandom random, int count, int size) {
        return Stream.generate(() -> random.doubles(size, -1, 1).toArray())
                .limit(count)
                .toArray(double[][]::new);
    }
}
