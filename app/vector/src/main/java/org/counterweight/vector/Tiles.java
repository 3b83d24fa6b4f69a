package org.counterweight.vector;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;
import org.counterweight.core.expr.RowBlock;

/**
 * A matrix of sums with a column in each lane. Every sum takes its rows in order, and rounds each product, so it has the bits of the plain kernel's whatever
 * the lanes' number. This class loads only when the Vector API is there.
 */
final class Tiles {
    private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;
    private static final int TALL = 4;
    private static final int WIDE = 2 * LANES.length();

    /** So many rows of a strip stay in the first-level cache. */
    private static final int RUN = 128;

    private Tiles() {}

    static double[][] product(double[][] left, double[] weights, double[][] right, RowBlock block) {
        int[] rows = rows(weights, block.size());
        double[][] scaled = new double[left.length][];
        for (int j = 0; j < left.length; j++) {
            scaled[j] = scale(left[j], weights, rows, block.scratch());
        }
        // Where both sides start with the same columns, that corner is symmetric.
        int common = 0;
        while (common < Math.min(left.length, right.length) && left[common] == right[common]) {
            common++;
        }
        double[][] product = new double[left.length][right.length];
        double[] strip = new double[RUN * WIDE];
        for (int first = 0; first < right.length; first += WIDE) {
            int width = Math.min(WIDE, right.length - first);
            int start = first + width <= common ? first : 0;
            double[] sums = new double[(left.length + TALL) * WIDE];
            for (int from = 0; from < rows.length; from += RUN) {
                int count = Math.min(RUN, rows.length - from);
                for (int k = 0; k < width; k++) {
                    turn(right[first + k], rows, from, count, strip, k);
                }
                for (int top = start; top < left.length; top += TALL) {
                    tile(scaled, top, from, count, strip, sums);
                }
            }
            for (int j = start; j < left.length; j++) {
                System.arraycopy(sums, j * WIDE, product[j], first, width);
            }
        }
        for (int j = 0; j < common; j++) {
            for (int k = 0; k < j; k++) {
                product[k][j] = product[j][k];
            }
        }
        return product;
    }

    /** As in the plain kernel, rows without weight are left out if they are a quarter of all. */
    private static int[] rows(double[] weights, int size) {
        int[] rows = new int[size];
        int count = 0;
        for (int i = 0; i < size; i++) {
            rows[count] = i;
            count += weights[i] == 0 ? 0 : 1;
        }
        if (count < 0.75 * size) {
            return Arrays.copyOf(rows, count);
        }
        for (int i = 0; i < size; i++) {
            rows[i] = i;
        }
        return rows;
    }

    private static double[] scale(double[] column, double[] weights, int[] rows, double[] out) {
        if (rows.length > 0 && rows[rows.length - 1] == rows.length - 1) {
            for (int i = 0; i < rows.length; i++) {
                out[i] = column[i] * weights[i];
            }
        } else {
            for (int i = 0; i < rows.length; i++) {
                out[i] = column[rows[i]] * weights[rows[i]];
            }
        }
        return out;
    }

    private static void turn(double[] column, int[] rows, int from, int count, double[] strip, int lane) {
        for (int i = 0; i < count; i++) {
            strip[i * WIDE + lane] = column[rows[from + i]];
        }
    }

    private static void tile(double[][] scaled, int top, int from, int count, double[] strip, double[] sums) {
        int last = scaled.length - 1;
        double[] a0 = scaled[top];
        double[] a1 = scaled[Math.min(top + 1, last)];
        double[] a2 = scaled[Math.min(top + 2, last)];
        double[] a3 = scaled[Math.min(top + 3, last)];
        int lanes = LANES.length();
        int at = top * WIDE;
        DoubleVector s0 = DoubleVector.fromArray(LANES, sums, at);
        DoubleVector s1 = DoubleVector.fromArray(LANES, sums, at + lanes);
        DoubleVector s2 = DoubleVector.fromArray(LANES, sums, at + 2 * lanes);
        DoubleVector s3 = DoubleVector.fromArray(LANES, sums, at + 3 * lanes);
        DoubleVector s4 = DoubleVector.fromArray(LANES, sums, at + 4 * lanes);
        DoubleVector s5 = DoubleVector.fromArray(LANES, sums, at + 5 * lanes);
        DoubleVector s6 = DoubleVector.fromArray(LANES, sums, at + 6 * lanes);
        DoubleVector s7 = DoubleVector.fromArray(LANES, sums, at + 7 * lanes);

        for (int i = 0; i < count; i++) {
            DoubleVector x = DoubleVector.fromArray(LANES, strip, i * WIDE);
            DoubleVector y = DoubleVector.fromArray(LANES, strip, i * WIDE + lanes);
            DoubleVector a = DoubleVector.broadcast(LANES, a0[from + i]);
            s0 = s0.add(a.mul(x));
            s1 = s1.add(a.mul(y));
            a = DoubleVector.broadcast(LANES, a1[from + i]);
            s2 = s2.add(a.mul(x));
            s3 = s3.add(a.mul(y));
            a = DoubleVector.broadcast(LANES, a2[from + i]);
            s4 = s4.add(a.mul(x));
            s5 = s5.add(a.mul(y));
            a = DoubleVector.broadcast(LANES, a3[from + i]);
            s6 = s6.add(a.mul(x));
            s7 = s7.add(a.mul(y));
        }
        s0.intoArray(sums, at);
        s1.intoArray(sums, at + lanes);
        s2.intoArray(sums, at + 2 * lanes);
        s3.intoArray(sums, at + 3 * lanes);
        s4.intoArray(sums, at + 4 * lanes);
        s5.intoArray(sums, at + 5 * lanes);
        s6.intoArray(sums, at + 6 * lanes);
        s7.intoArray(sums, at + 7 * lanes);
    }
}
