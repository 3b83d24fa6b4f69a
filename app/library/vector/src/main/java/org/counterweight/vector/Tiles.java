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
    /** There are two at least, as four columns are turned at a time. */
    private static final VectorSpecies<Double> LANES =
            DoubleVector.SPECIES_PREFERRED.length() > 1 ? DoubleVector.SPECIES_PREFERRED : DoubleVector.SPECIES_128;

    private static final int TALL = 4;
    private static final int WIDE = 2 * LANES.length();

    /** So many rows of a strip stay in the first-level cache. */
    private static final int RUN = 256;

    private Tiles() {}

    static double[][] product(double[][] left, double[] weights, double[][] right, RowBlock block) {
        // Where both sides start with the same columns, that corner is symmetric.
        int common = 0;
        while (common < Math.min(left.length, right.length) && left[common] == right[common]) {
            common++;
        }
        int[] rows = new int[block.size()];
        int count = weightedRows(weights, rows);
        // As in the plain kernel, rows without weight are left out if they are a quarter of all.
        if (count >= 0.75 * rows.length) {
            return product(left, weights, right, common, rows.length);
        }
        double[][] a = squeezed(left, rows, count, block);
        double[][] b = left == right ? a : squeezed(right, rows, count, block);
        return product(a, squeeze(weights, rows, count, block.scratch()), b, common, count);
    }

    private static double[][] product(double[][] left, double[] weights, double[][] right, int common, int size) {
        double[][] product = new double[left.length][right.length];
        double[] strip = new double[RUN * WIDE];
        double[] sums = new double[(right.length + TALL) * WIDE];
        // The first strip is the narrow one, as half of a symmetric product gives it the least to do.
        for (int end = left.length; end > 0; end -= WIDE) {
            int first = Math.max(0, end - WIDE);
            Arrays.fill(sums, 0);
            for (int from = 0; from < size; from += RUN) {
                int count = Math.min(RUN, size - from);
                for (int lane = 0; lane < end - first; lane += 4) {
                    turn(left, first + lane, weights, from, count, strip, lane);
                }
                for (int top = 0; top < right.length; top += TALL) {
                    if (top < end || Math.min(top + TALL, right.length) > common) {
                        tile(right, top, from, count, strip, sums);
                    }
                }
            }
            for (int j = first; j < end; j++) {
                for (int k = 0; k < right.length; k++) {
                    product[j][k] = sums[k * WIDE + j - first];
                }
            }
        }
        for (int j = 0; j < common; j++) {
            for (int k = 0; k < j; k++) {
                product[k][j] = product[j][k];
            }
        }
        return product;
    }

    /** Lists the rows with weight, and returns their number. */
    private static int weightedRows(double[] weights, int[] rows) {
        int count = 0;
        for (int i = 0; i < rows.length; i++) {
            rows[count] = i;
            count += weights[i] == 0 ? 0 : 1;
        }
        return count;
    }

    private static double[][] squeezed(double[][] columns, int[] rows, int count, RowBlock block) {
        return Arrays.stream(columns)
                .map(column -> squeeze(column, rows, count, block.scratch()))
                .toArray(double[][]::new);
    }

    private static double[] squeeze(double[] from, int[] rows, int count, double[] to) {
        for (int i = 0; i < count; i++) {
            to[i] = from[rows[i]];
        }
        return to;
    }

    /** Puts four weighted columns side by side in the strip. */
    private static void turn(
            double[][] columns, int first, double[] weights, int from, int count, double[] strip, int lane) {
        int last = columns.length - 1;
        double[] c0 = columns[first];
        double[] c1 = columns[Math.min(first + 1, last)];
        double[] c2 = columns[Math.min(first + 2, last)];
        double[] c3 = columns[Math.min(first + 3, last)];
        for (int i = 0; i < count; i++) {
            double weight = weights[from + i];
            strip[i * WIDE + lane] = c0[from + i] * weight;
            strip[i * WIDE + lane + 1] = c1[from + i] * weight;
            strip[i * WIDE + lane + 2] = c2[from + i] * weight;
            strip[i * WIDE + lane + 3] = c3[from + i] * weight;
        }
    }

    private static void tile(double[][] columns, int top, int from, int count, double[] strip, double[] sums) {
        int last = columns.length - 1;
        double[] a0 = columns[top];
        double[] a1 = columns[Math.min(top + 1, last)];
        double[] a2 = columns[Math.min(top + 2, last)];
        double[] a3 = columns[Math.min(top + 3, last)];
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
