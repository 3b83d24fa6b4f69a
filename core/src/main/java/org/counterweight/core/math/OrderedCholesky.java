package org.counterweight.core.math;

import java.util.stream.IntStream;

/**
 * The Cholesky factor {@code A = L L'} of a symmetric matrix, taken in column order, that skips each column which the
 * earlier ones explain. On a Gram matrix it is Gram-Schmidt without a pass over the data. Library factorisations either
 * reorder the columns or stop at the first dependent one.
 *
 * <p>Every result treats a skipped column as absent, and has zero in its place.
 */
public final class OrderedCholesky {
    private final double[][] lower;
    private final double[] remainders;

    private OrderedCholesky(double[][] lower, double[] remainders) {
        this.lower = lower;
        this.remainders = remainders;
    }

    /** Factors a matrix, skipping each column whose remainder is at most {@code tolerance} times its diagonal entry. */
    public static OrderedCholesky of(double[][] matrix, double tolerance) {
        int size = matrix.length;
        double[][] lower = new double[size][];
        double[] remainders = new double[size];
        for (int j = 0; j < size; j++) {
            double[] row = new double[j + 1];
            for (int k = 0; k < j; k++) {
                row[k] = lower[k][k] == 0 ? 0 : (matrix[j][k] - dot(row, lower[k], k)) / lower[k][k];
            }
            remainders[j] = matrix[j][j] - dot(row, row, j);
            row[j] = remainders[j] > tolerance * Math.abs(matrix[j][j]) ? Math.sqrt(remainders[j]) : 0;
            lower[j] = row;
        }
        return new OrderedCholesky(lower, remainders);
    }

    public boolean keeps(int column) {
        return lower[column][column] != 0;
    }

    /** Returns the number of columns kept. */
    public int rank() {
        return (int) IntStream.range(0, lower.length).filter(this::keeps).count();
    }

    /** Returns a column's sum of squares after its projection on the kept columns before it is taken away. */
    public double remainder(int column) {
        return remainders[column];
    }

    /** Returns the coefficients, on all columns, of that remainder: 1 on the column itself, and 0 on later ones. */
    public double[] remainderCoefficients(int column) {
        double[] projection = new double[lower.length];
        for (int k = 0; k < column; k++) {
            projection[k] = -lower[column][k];
        }
        double[] coefficients = backward(projection);
        coefficients[column] = 1;
        return coefficients;
    }

    /** Returns a column of L. */
    public double[] column(int column) {
        double[] entries = new double[lower.length];
        for (int j = column; j < entries.length; j++) {
            entries[j] = lower[j][column];
        }
        return entries;
    }

    /** Returns the x that solves {@code A x = b}. */
    public double[] solve(double[] b) {
        return backward(whiten(b));
    }

    /** Returns the x that solves {@code L x = b}: sums against A's columns, restated for orthonormal columns. */
    public double[] whiten(double[] b) {
        double[] x = new double[lower.length];
        for (int j = 0; j < x.length; j++) {
            x[j] = keeps(j) ? (b[j] - dot(lower[j], x, j)) / lower[j][j] : 0;
        }
        return x;
    }

    private double[] backward(double[] x) {
        for (int j = x.length - 1; j >= 0; j--) {
            x[j] = keeps(j) ? x[j] / lower[j][j] : 0;
            for (int k = 0; k < j; k++) {
                x[k] -= lower[j][k] * x[j];
            }
        }
        return x;
    }

    private static double dot(double[] a, double[] b, int count) {
        double sum = 0;
        for (int k = 0; k < count; k++) {
            sum += a[k] * b[k];
        }
        return sum;
    }
}
