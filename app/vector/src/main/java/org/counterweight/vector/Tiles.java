package org.counterweight.vector;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;
import org.counterweight.core.expr.RowBlock;

/** Tiles of four by two sums, with a vector of rows in each. This class loads only when the Vector API is there. */
final class Tiles {
    private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;

    private Tiles() {}

    static double[][] product(double[][] left, double[] weights, double[][] right, RowBlock block) {
        if (left.length == 1 && right.length > 1) {
            // A tile is taller than it is wide, so a single column wastes less on the right.
            return new double[][] {
                Arrays.stream(product(right, weights, left, block))
                        .mapToDouble(row -> row[0])
                        .toArray()
            };
        }
        boolean symmetric = left == right;
        int size = block.size();
        double[][] product = new double[left.length][right.length];
        double[] first = block.scratch();
        double[] second = block.scratch();
        double[] tile = new double[8];
        for (int k = 0; k < right.length; k += 2) {
            int next = Math.min(k + 1, right.length - 1);
            scale(right[k], weights, first, size);
            scale(right[next], weights, second, size);
            for (int top = symmetric ? k : 0; top < left.length; top += 4) {
                int last = left.length - 1;
                tile(
                        left[top],
                        left[Math.min(top + 1, last)],
                        left[Math.min(top + 2, last)],
                        left[Math.min(top + 3, last)],
                        first,
                        second,
                        LANES.loopBound(size),
                        tile);
                for (int j = top; j < Math.min(top + 4, left.length); j++) {
                    product[j][next] = tile[2 * (j - top) + 1] + tail(left[j], second, size);
                    product[j][k] = tile[2 * (j - top)] + tail(left[j], first, size);
                }
            }
        }
        for (int j = 0; symmetric && j < product.length; j++) {
            for (int k = 0; k < j; k++) {
                product[k][j] = product[j][k];
            }
        }
        return product;
    }

    private static void scale(double[] column, double[] weights, double[] out, int size) {
        for (int i = 0; i < size; i++) {
            out[i] = column[i] * weights[i];
        }
    }

    private static double tail(double[] a, double[] b, int size) {
        double sum = 0;
        for (int i = LANES.loopBound(size); i < size; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    private static void tile(
            double[] a0, double[] a1, double[] a2, double[] a3, double[] b0, double[] b1, int bound, double[] tile) {
        DoubleVector zero = DoubleVector.zero(LANES);
        DoubleVector s0 = zero, s1 = zero, s2 = zero, s3 = zero, s4 = zero, s5 = zero, s6 = zero, s7 = zero;
        for (int i = 0; i < bound; i += LANES.length()) {
            DoubleVector x = DoubleVector.fromArray(LANES, b0, i);
            DoubleVector y = DoubleVector.fromArray(LANES, b1, i);
            DoubleVector a = DoubleVector.fromArray(LANES, a0, i);
            s0 = a.fma(x, s0);
            s1 = a.fma(y, s1);
            a = DoubleVector.fromArray(LANES, a1, i);
            s2 = a.fma(x, s2);
            s3 = a.fma(y, s3);
            a = DoubleVector.fromArray(LANES, a2, i);
            s4 = a.fma(x, s4);
            s5 = a.fma(y, s5);
            a = DoubleVector.fromArray(LANES, a3, i);
            s6 = a.fma(x, s6);
            s7 = a.fma(y, s7);
        }
        double[] lanes = new double[8 * LANES.length()];
        s0.intoArray(lanes, 0);
        s1.intoArray(lanes, LANES.length());
        s2.intoArray(lanes, 2 * LANES.length());
        s3.intoArray(lanes, 3 * LANES.length());
        s4.intoArray(lanes, 4 * LANES.length());
        s5.intoArray(lanes, 5 * LANES.length());
        s6.intoArray(lanes, 6 * LANES.length());
        s7.intoArray(lanes, 7 * LANES.length());
        addLanes(lanes, tile);
    }

    /** The API's own reduction may add in any order, which would let results differ from run to run. */
    private static void addLanes(double[] lanes, double[] tile) {
        Arrays.fill(tile, 0);
        for (int i = 0; i < lanes.length; i++) {
            tile[i / LANES.length()] += lanes[i];
        }
    }
}
