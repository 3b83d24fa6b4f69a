package org.counterweight.algebra;

import java.util.Arrays;

/** The factor of a full matrix, made a panel at a time. */
final class DenseCholesky implements Factorisation {
    /** The columns of L, each as an array. */
    private final double[][] upper;

    private final double[] remainders;

    /** A column is skipped unless its remainder is above its least. */
    DenseCholesky(double[][] matrix, double[] least) {
        int size = matrix.length;
        upper = new double[size][];
        for (int j = 0; j < size; j++) {
            upper[j] = Elimination.column(matrix, j, j, size, new double[size]);
        }
        remainders = new double[size];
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
                    if (row[j] > least[j]) {
                        Elimination.scale(row, 1 / Math.sqrt(row[j]), j, size);
                    } else {
                        Arrays.fill(row, 0);
                    }
                }
            }
        }
    }

    @Override
    public boolean keeps(int column) {
        return upper[column][column] != 0;
    }

    @Override
    public int size() {
        return upper.length;
    }

    @Override
    public double remainder(int column) {
        return remainders[column];
    }

    @Override
    public double[] remainderCoefficients(int column) {
        double[] projection = Elimination.column(upper, column, 0, column, new double[upper.length]);
        Elimination.scale(projection, -1, 0, column);
        double[] coefficients = backward(projection, column);
        coefficients[column] = 1;
        return coefficients;
    }

    @Override
    public double[] column(int column) {
        return upper[column].clone();
    }

    @Override
    public double[] solve(double[] b) {
        return backward(whiten(b), upper.length);
    }

    @Override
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

    @Override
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
