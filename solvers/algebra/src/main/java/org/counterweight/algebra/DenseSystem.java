package org.counterweight.algebra;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The LU factors of a full matrix, scaled by rows and columns. They are made a panel at a time, since Commons Math's walk down columns and take many times as long with hundreds of unknowns.
 */
final class DenseSystem {
    private final double[][] factors;
    private final int[] order;
    private final double[] rowScales;
    private final double[] columnScales;

    private DenseSystem(double[][] matrix, double[][] sizes) {
        int size = matrix.length;
        factors = new double[size][];
        order = IntStream.range(0, size).toArray();
        rowScales = new double[size];
        columnScales = new double[size];
        for (int j = 0; j < size; j++) {
            rowScales[j] = 1 / largest(sizes[j]);
            raise(columnScales, sizes[j], rowScales[j]);
        }
        Arrays.setAll(columnScales, k -> 1 / columnScales[k]);
        for (int j = 0; j < size; j++) {
            factors[j] = matrix[j].clone();
            Elimination.scale(factors[j], rowScales[j], 0, size);
            multiply(factors[j], columnScales);
        }
    }

    /** The scales come from the sizes that the entries had before anything cancelled in them. */
    static Optional<DenseSystem> of(double[][] matrix, double[][] sizes, double tolerance) {
        return Optional.of(new DenseSystem(matrix, sizes)).filter(system -> system.eliminate(tolerance));
    }

    private static double largest(double[] row) {
        double largest = 0;
        for (double entry : row) {
            largest = Math.max(largest, Math.abs(entry));
        }
        return largest;
    }

    private static void raise(double[] bounds, double[] row, double scale) {
        for (int k = 0; k < row.length; k++) {
            bounds[k] = Math.max(bounds[k], Math.abs(row[k] * scale));
        }
    }

    private static double[] multiply(double[] row, double[] scales) {
        for (int k = 0; k < row.length; k++) {
            row[k] *= scales[k];
        }
        return row;
    }

    private boolean eliminate(double tolerance) {
        int size = factors.length;
        for (int first = 0; first < size; first += Elimination.PANEL) {
            int end = Math.min(size, first + Elimination.PANEL);
            for (int k = first; k < end; k++) {
                if (!(pivot(k) >= tolerance)) {
                    return false;
                }
                for (int j = k + 1; j < size; j++) {
                    factors[j][k] /= factors[k][k];
                    Elimination.one(factors[j], factors[j][k], factors[k], k + 1, end);
                }
            }
            for (int j = first + 1; j < size; j++) {
                Elimination.subtract(factors[j], factors[j], factors, first, Math.min(j, end), end, size);
            }
        }
        return true;
    }

    /** Brings up the row with a column's largest entry, and returns that entry's size. */
    private double pivot(int k) {
        int best = k;
        for (int j = k + 1; j < factors.length; j++) {
            best = Math.abs(factors[j][k]) > Math.abs(factors[best][k]) ? j : best;
        }
        double[] row = factors[best];
        factors[best] = factors[k];
        factors[k] = row;
        int position = order[best];
        order[best] = order[k];
        order[k] = position;
        return Math.abs(row[k]);
    }

    /** Returns the x that solves {@code A x = b}. */
    double[] solve(double[] b) {
        double[] x = new double[order.length];
        for (int j = 0; j < x.length; j++) {
            x[j] = b[order[j]] * rowScales[order[j]] - Elimination.dot(factors[j], x, 0, j);
        }
        for (int j = x.length - 1; j >= 0; j--) {
            x[j] = (x[j] - Elimination.dot(factors[j], x, j + 1, x.length)) / factors[j][j];
        }
        return multiply(x, columnScales);
    }

    /** Returns the x that solves {@code A' x = b}. */
    double[] solveTransposed(double[] b) {
        double[] y = multiply(b.clone(), columnScales);
        for (int j = 0; j < y.length; j++) {
            y[j] /= factors[j][j];
            Elimination.one(y, y[j], factors[j], j + 1, y.length);
        }
        double[] x = new double[y.length];
        for (int j = y.length - 1; j >= 0; j--) {
            x[order[j]] = y[j] * rowScales[order[j]];
            Elimination.one(y, y[j], factors[j], 0, j);
        }
        return x;
    }
}
