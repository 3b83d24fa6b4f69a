package org.counterweight.algebra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.BitSet;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A matrix with a large category gives what the same full one does. */
class MatrixTest {
    private static final int LEVELS = 7;

    /** Three terms of the border lie among two for each level. */
    private static int level(int term) {
        return term % 8 == 0 ? -1 : (term - term / 8 - 1) % LEVELS;
    }

    private static Matrix products(Random random, boolean symmetric) {
        int size = 2 * LEVELS + 3;
        double[][] full = new double[size][size];
        for (int row = 0; row < 200; row++) {
            int own = row % LEVELS;
            Supplier<double[]> terms = () -> IntStream.range(0, size)
                    .mapToDouble(j -> level(j) < 0 || level(j) == own ? 1 + random.nextGaussian() : 0)
                    .toArray();
            double[] left = terms.get();
            double[] right = symmetric ? left : terms.get();
            for (int j = 0; j < size; j++) {
                Elimination.one(full[j], -left[j], right, 0, size);
            }
        }
        BitSet levels = new BitSet();
        IntStream.range(0, size).filter(j -> level(j) >= 0).forEach(levels::set);
        int[][] columns = IntStream.range(0, size)
                .mapToObj(j -> IntStream.range(0, level(j) < 0 ? 0 : size)
                        .filter(k -> level(k) < 0 || level(k) == level(j))
                        .toArray())
                .toArray(int[][]::new);
        return Matrix.of(
                size,
                IntStream.range(0, size)
                        .mapToObj(j -> level(j) < 0 ? full[j] : Blocks.gather(full[j], columns[j]))
                        .toArray(double[][]::new),
                columns,
                levels);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5})
    void systemsHaveTheSameSolutions(int seed) {
        Random random = new Random(seed);
        Matrix matrix = products(random, false);
        double[] b = random.doubles(matrix.width()).toArray();
        assertThat(matrix.isBordered()).isTrue();
        LinearSystem bordered = LinearSystem.of(matrix, 1e-12).orElseThrow();
        assertThat(bordered.solve(b))
                .containsExactly(
                        LinearSystem.of(matrix.toArray(), 1e-12).orElseThrow().solve(b), within(1e-9));
        assertThat(matrix.preMultiply(bordered.solveTransposed(b))).containsExactly(b, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5})
    void factorsAgreeOnSolutionsAndOnTheLastRemainder(int seed) {
        Random random = new Random(seed);
        Matrix matrix = products(random, true);
        double[] b = random.doubles(matrix.width()).toArray();
        Factorisation bordered = Factorisation.of(matrix, 1e-12);
        Factorisation full = Factorisation.of(matrix.toArray(), 1e-12);
        int last = matrix.width() - 1;
        assertThat(bordered.solve(b)).containsExactly(full.solve(b), within(1e-10));
        assertThat(bordered.remainderCoefficients(last))
                .containsExactly(full.remainderCoefficients(last), within(1e-10));
        assertThat(Elimination.dot(bordered.whiten(b), bordered.whiten(b), 0, b.length))
                .isCloseTo(Elimination.dot(b, full.solve(b), 0, b.length), within(1e-10));
        for (int j = 0; j <= last; j++) {
            double[] own = bordered.remainderCoefficients(j);
            assertThat(Elimination.dot(own, matrix.preMultiply(own), 0, own.length))
                    .isCloseTo(bordered.remainder(j), within(1e-9));
        }
    }
}
