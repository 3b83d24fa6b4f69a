package org.counterweight.vector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.expr.RowBlock;
import org.junit.jupiter.api.Test;

class VectorKernelTest {
    @Test
    void matchesTheDefinitionWhateverIsLeftOverFromItsLanes() {
        SplittableRandom random = new SplittableRandom(1);
        for (int rows = 1; rows < 40; rows++) {
            int size = rows;
            double[] weights = random.doubles(size).toArray();
            double[][] columns = Stream.generate(
                            () -> random.doubles(size, -1, 1).toArray())
                    .limit(1 + size % 7)
                    .toArray(double[][]::new);
            RowBlock block = new RowBlock(size);
            block.load(size, reads -> {});
            double[][] product =
                    new VectorKernel().crossProduct(columns, weights, size % 2 == 0 ? columns : columns.clone(), block);
            IntStream.range(0, columns.length)
                    .forEach(j -> assertThat(product[j])
                            .containsExactly(
                                    Arrays.stream(columns)
                                            .mapToDouble(other -> IntStream.range(0, size)
                                                    .mapToDouble(i -> columns[j][i] * weights[i] * other[i])
                                                    .sum())
                                            .toArray(),
                                    within(1e-12)));
        }
    }
}
