package org.counterweight.vector;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;
import org.counterweight.core.expr.RowBlock;

/**
 * One sum for each column, with a row in each lane. There are four lanes on every processor, as the plain kernel has four partial sums, and so both give the same
 * bits. This class loads only when the Vector API is there.
 */
final class Dots {
    private static final VectorSpecies<Double> FOUR = DoubleVector.SPECIES_256;

    private Dots() {}

    /** Returns each column's weighted dot product with another. */
    static double[] products(double[][] columns, double[] weights, double[] other, RowBlock block) {
        int size = block.size();
        double[] vector = scaled(other, weights, size, block.scratch());
        double[] lanes = new double[4 * (columns.length + 3)];
        // From the last columns, which were read last and are still in cache.
        for (int first = (columns.length - 1) & -4; first >= 0; first -= 4) {
            fourProducts(columns, first, vector, size, lanes);
        }
        for (int i = size & -4; i < size; i++) {
            for (int j = 0; j < columns.length; j++) {
                lanes[4 * j] += columns[j][i] * vector[i];
            }
        }
        return joined(lanes, columns.length);
    }

    static double[] squares(double[][] columns, double[] weights, RowBlock block) {
        int size = block.size();
        double[] lanes = new double[4 * (columns.length + 3)];
        for (int first = 0; first < columns.length; first += 4) {
            fourSquares(columns, first, weights, size, lanes);
        }
        for (int i = size & -4; i < size; i++) {
            for (int j = 0; j < columns.length; j++) {
                lanes[4 * j] += weights[i] * columns[j][i] * columns[j][i];
            }
        }
        return joined(lanes, columns.length);
    }

    private static double[] scaled(double[] column, double[] weights, int size, double[] out) {
        for (int i = 0; i < size; i++) {
            out[i] = column[i] * weights[i];
        }
        return out;
    }

    private static double[] joined(double[] lanes, int count) {
        double[] sums = new double[count];
        for (int j = 0; j < count; j++) {
            sums[j] = (lanes[4 * j] + lanes[4 * j + 1]) + (lanes[4 * j + 2] + lanes[4 * j + 3]);
        }
        return sums;
    }

    private static void fourProducts(double[][] columns, int first, double[] vector, int size, double[] lanes) {
        int last = columns.length - 1;
        double[] c0 = columns[first];
        double[] c1 = columns[Math.min(first + 1, last)];
        double[] c2 = columns[Math.min(first + 2, last)];
        double[] c3 = columns[Math.min(first + 3, last)];
        DoubleVector s0 = DoubleVector.zero(FOUR), s1 = s0, s2 = s0, s3 = s0;
        for (int i = 0; i < size - 3; i += 4) {
            DoubleVector x = DoubleVector.fromArray(FOUR, vector, i);
            s0 = s0.add(DoubleVector.fromArray(FOUR, c0, i).mul(x));
            s1 = s1.add(DoubleVector.fromArray(FOUR, c1, i).mul(x));
            s2 = s2.add(DoubleVector.fromArray(FOUR, c2, i).mul(x));
            s3 = s3.add(DoubleVector.fromArray(FOUR, c3, i).mul(x));
        }
        s0.intoArray(lanes, 4 * first);
        s1.intoArray(lanes, 4 * first + 4);
        s2.intoArray(lanes, 4 * first + 8);
        s3.intoArray(lanes, 4 * first + 12);
    }

    private static void fourSquares(double[][] columns, int first, double[] weights, int size, double[] lanes) {
        int last = columns.length - 1;
        double[] c0 = columns[first];
        double[] c1 = columns[Math.min(first + 1, last)];
        double[] c2 = columns[Math.min(first + 2, last)];
        double[] c3 = columns[Math.min(first + 3, last)];
        DoubleVector s0 = DoubleVector.zero(FOUR), s1 = s0, s2 = s0, s3 = s0;
        for (int i = 0; i < size - 3; i += 4) {
            DoubleVector w = DoubleVector.fromArray(FOUR, weights, i);
            DoubleVector x = DoubleVector.fromArray(FOUR, c0, i);
            s0 = s0.add(w.mul(x).mul(x));
            x = DoubleVector.fromArray(FOUR, c1, i);
            s1 = s1.add(w.mul(x).mul(x));
            x = DoubleVector.fromArray(FOUR, c2, i);
            s2 = s2.add(w.mul(x).mul(x));
            x = DoubleVector.fromArray(FOUR, c3, i);
            s3 = s3.add(w.mul(x).mul(x));
        }
        s0.intoArray(lanes, 4 * first);
        s1.intoArray(lanes, 4 * first + 4);
        s2.intoArray(lanes, 4 * first + 8);
        s3.intoArray(lanes, 4 * first + 12);
    }
}
