package org.counterweight.algebra;

/** The step that factorisations repeat: taking multiples of some rows from another, in loops that the JIT gives vector instructions. */
final class Elimination {
    /** So many rows stay in cache while all the others are swept against them. */
    static final int PANEL = 32;

    private Elimination() {}

    /** Takes {@code factors[k] * rows[k]}, for k from first and below end, from a row's entries from one position up to another. */
    static void subtract(double[] row, double[] factors, double[][] rows, int first, int end, int from, int to) {
        int k = first;
        for (; k + 4 <= end; k += 4) {
            if (factors[k] != 0 || factors[k + 1] != 0 || factors[k + 2] != 0 || factors[k + 3] != 0) {
                four(row, factors, rows, k, from, to);
            }
        }
        for (; k < end; k++) {
            one(row, factors[k], rows[k], from, to);
        }
    }

    private static void four(double[] row, double[] factors, double[][] rows, int k, int from, int to) {
        double[] x0 = rows[k], x1 = rows[k + 1], x2 = rows[k + 2], x3 = rows[k + 3];
        double c0 = factors[k], c1 = factors[k + 1], c2 = factors[k + 2], c3 = factors[k + 3];
        for (int i = from; i < to; i++) {
            row[i] -= (c0 * x0[i] + c1 * x1[i]) + (c2 * x2[i] + c3 * x3[i]);
        }
    }

    static void one(double[] row, double factor, double[] other, int from, int to) {
        for (int i = from; i < to; i++) {
            row[i] -= factor * other[i];
        }
    }

    static void scale(double[] row, double factor, int from, int to) {
        for (int i = from; i < to; i++) {
            row[i] *= factor;
        }
    }

    static double dot(double[] a, double[] b, int from, int to) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    /** Copies part of a column into the same positions of an array. */
    static double[] column(double[][] rows, int column, int from, int to, double[] into) {
        for (int k = from; k < to; k++) {
            into[k] = rows[k][column];
        }
        return into;
    }
}
