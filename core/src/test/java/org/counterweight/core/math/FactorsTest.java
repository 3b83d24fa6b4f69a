package org.counterweight.core.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.counterweight.algebra.LinearSystem;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The factorisations agree with Commons Math on both sides of a panel's edge. */
class FactorsTest {
    private static RealMatrix random(int rows, int columns) {
        SplittableRandom random = new SplittableRandom(rows);
        return MatrixUtils.createRealMatrix(
                Stream.generate(() -> random.doubles(columns, -1, 1).toArray())
                        .limit(rows)
                        .toArray(double[][]::new));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 5, 32, 33, 101})
    void aSystemIsSolvedBothWaysInAnyUnits(int size) {
        RealMatrix matrix = random(size, size);
        matrix.setRowVector(0, matrix.getRowVector(0).mapMultiply(1e-20));
        double[] x = random(2, size).getRow(0);
        LinearSystem system = LinearSystem.of(matrix.getData(), 1e-12).orElseThrow();
        assertThat(system.solve(matrix.operate(x))).containsExactly(x, within(1e-9));
        assertThat(LinearSystem.of(matrix.transpose().getData(), 1e-12)
                        .orElseThrow()
                        .solveTransposed(matrix.operate(x)))
                .containsExactly(x, within(1e-9));
        matrix.setColumnVector(size - 1, matrix.getColumnVector(0).mapMultiply(size > 1 ? 3 : 0));
        assertThat(LinearSystem.of(matrix.getData(), 1e-12)).isEmpty();
        assertThat(LinearSystem.of(new double[][] {{1, Double.NaN}, {0, 1}}, 1e-12))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 32, 33, 101})
    void aDependentColumnIsAbsentFromEveryResult(int size) {
        RealMatrix data = random(3 * size, size);
        data.setColumnVector(2, data.getColumnVector(0).subtract(data.getColumnVector(1)));
        RealMatrix gram = data.transpose().multiply(data);
        RealMatrix other = random(size, size).add(random(size, size).transpose());
        int[] kept = IntStream.range(0, size).filter(j -> j != 2).toArray();
        RealMatrix inverse =
                new LUDecomposition(gram.getSubMatrix(kept, kept)).getSolver().getInverse();
        OrderedCholesky factor = OrderedCholesky.of(gram.getData(), 1e-10);
        assertThat(factor.rank()).isEqualTo(size - 1);
        assertThat(factor.remainderCoefficients(2))
                .containsExactly(Arrays.copyOf(new double[] {-1, 1, 1}, size), within(1e-10));
        double[] solved = factor.solve(other.getRow(0));
        assertThat(Arrays.stream(kept).mapToDouble(j -> solved[j]).toArray())
                .containsExactly(inverse.operate(other.getSubMatrix(kept, kept).getRow(0)), within(1e-10));
        assertThat(factor.traceOfSolve(other.getData()))
                .isCloseTo(inverse.multiply(other.getSubMatrix(kept, kept)).getTrace(), within(1e-10));
    }
}
