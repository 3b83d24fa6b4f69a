package org.counterweight.core.math;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Cholesky factor {@code A = L L'} of a symmetric matrix, taken in column order, that skips each column which the
 * earlier ones explain. On a Gram matrix it is Gram-Schmidt without a pass over the data. Library factorisations either
 * reorder the columns or stop at the first dependent one.
 *
 * <p>Every result treats a skipped column as absent, and has zero in its place.
 */
public final class OrderedCholesky {
    /** The columns of L, each as an array. */
    private final double[][] upper;

    private final double[] remainders;

    private OrderedCholesky(double[][] upper, double[] remainders) {
        this.upper = upper;
        this.remainders = remainders;
    }

    /** Factors a matrix, skipping each column whose remainder is at most {@code tolerance} times its diagonal entry. */
    public static OrderedCholesky of(double[][] matrix, double tolerance) {
        int size = matrix.length;
        double[][] upper = new double[size][];
        for (int j = 0; j < size; j++) {
            upper[j] = Elimination.column(matrix, j, j, size, new double[size]);
        }
        double[] remainders = new double[size];
        double[] factors = new double[size];
        for (int first = 0; first < size; first += Elimination.PANEL) {
            int end = Math.min(size, first + Elimination.PANEL);
            for (int j = first; j < size; j++) {
                double[] row = upper[j];
                int done = Math.min(j, end);
                Elimination.subtract(
                        row, Elimination.column(upper, j, first, done, factors), upper, first, done, j, size);
                if (j < end) {
                    remainders[j] = row[j];
                    if (row[j] > tolerance * Math.abs(matrix[j][j])) {
                        Elimination.scale(row, 1 / Math.sqrt(row[j]), j, size);
                    } else {
                        Arrays.fill(row, 0);
                    }
                }
            }
        }
        return new OrderedCholesky(upper, remainders);
    }

    public boolean keeps(int column) {
        return upper[column][column] != 0;
    }

    /** Returns the number of columns kept. */
    public int rank() {
        return (int) IntStream.range(0, upper.length).filter(this::keeps).count();
    }

    /** Returns a column's sum of squares after its projection on the kept columns before it is taken away. */
    public double remainder(int column) {
        return remainders[column];
    }

    /** Returns the coefficients, on all columns, of that remainder: 1 on the column itself, and 0 on later ones. */
    public double[] remainderCoefficients(int column) {
        double[] projection = Elimination.column(upper, column, 0, column, new double[upper.length]);
        Elimination.scale(projection, -1, 0, column);
        double[] coefficients = backward(projection, column);
        coefficients[column] = 1;
        return coefficients;
    }

    /** Returns a column of L. */
    public double[] column(int column) {
        return upper[column].clone();
    }

    /** Returns the x that solves {@code A x = b}. */
    public double[] solve(double[] b) {
        return backward(whiten(b), upper.length);
    }

    /** Returns the x that solves {@code L x = b}: sums against A's columns, restated for orthonormal columns. */
    public double[] whiten(double[] b) {
        double[] x = Arrays.copyOf(b, upper.length);
        for (int j = 0; j < x.length; j++) {
            x[j] = keeps(j) ? x[j] / upper[j][j] : 0;
            Elimination.one(x, x[j], upper[j], j + 1, x.length);
        }
        return x;
    }

    private double[] backward(double[] x, int end) {
        for (int j = end - 1; j >= 0; j--) {
            x[j] = keeps(j) ? (x[j] - Elimination.dot(upper[j], x, j + 1, end)) / upper[j][j] : 0;
        }
        return x;
    }

    /** Returns the trace of {@code A^-1 S} for a symmetric S, at a third of the cost of solving for its columns. */
    public double traceOfSolve(double[][] symmetric) {
        int size = upper.length;
        double[][] inverse = new double[size][size];
        double[] factors = new double[size];
        for (int first = 0; first < size; first += Elimination.PANEL) {
            int end = Math.min(size, first + Elimination.PANEL);
            for (int j = first; j < size; j++) {
                int done = Math.min(j, end);
                Elimination.subtract(
                        inverse[j], Elimination.column(upper, j, first, done, factors), inverse, first, done, 0, done);
                if (j < end) {
                    inverse[j][j] = 1;
                    Elimination.scale(inverse[j], keeps(j) ? 1 / upper[j][j] : 0, 0, j + 1);
                }
            }
        }
        double trace = 0;
        for (int j = 0; j < size; j++) {
            double[] negated = new double[size];
            Elimination.subtract(negated, Elimination.column(inverse, j, j, size, factors), inverse, j, size, 0, j + 1);
            trace -= 2 * Elimination.dot(negated, symmetric[j], 0, j) + negated[j] * symmetric[j][j];
        }
        return trace;
    }
}
