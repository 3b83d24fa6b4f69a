package org.counterweight.bases.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.algebra.Loops;
import org.counterweight.core.math.OrderedCholesky;

/**
 * The constant and the main effects, which every search holds, factored once. The largest category of many levels has no columns: its
 * means are taken out of every other column.
 */
final class MainEffects {
    private final Optional<Groups> absorbed;
    private final double[][] columns;
    private final double[][] rows;
    private final OrderedCholesky factor;

    MainEffects(List<Axis> axes, double[] weights, Optional<Groups> absorbed) {
        this.absorbed = absorbed;
        int size = weights.length;
        List<double[]> all = new ArrayList<>();
        all.add(new double[size]);
        Arrays.fill(all.get(0), absorbed.isPresent() ? 0 : 1);
        for (Axis axis : axes) {
            double[] column = absorbed.isPresent() ? absorb(axis.values().clone()) : axis.values();
            // A covariate that the category determines leaves only rounding error.
            all.add(Sweeps.dot(weights, column, column) > 1e-12 * size ? column : new double[size]);
        }
        columns = all.toArray(double[][]::new);
        rows = new double[size][columns.length];
        for (int i = 0; i < size; i++) {
            gather(i);
        }
        int[] listed = new int[size];
        double[] values = new double[size];
        factor = OrderedCholesky.of(
                IntStream.range(0, columns.length)
                        .mapToObj(
                                j -> sums(listed, values, Sweeps.compress(columns[j], weights, listed, values), j + 1))
                        .toArray(double[][]::new),
                1e-9);
    }

    private void gather(int row) {
        for (int j = 0; j < columns.length; j++) {
            rows[row][j] = columns[j][row];
        }
    }

    /** Returns how many coefficients they take. */
    int rank() {
        return factor.rank() + absorbed.map(Groups::count).orElse(0);
    }

    boolean absorbs() {
        return absorbed.isPresent();
    }

    /** Takes the large category's means out of a column, and returns it. */
    double[] absorb(double[] column) {
        absorbed.ifPresent(levels -> levels.subtractMeans(column));
        return column;
    }

    /** Returns the products with each main effect of a column that is given by its weighted values in some listed rows. */
    double[] sums(int[] listed, double[] values, int count) {
        return sums(listed, values, count, columns.length);
    }

    private double[] sums(int[] listed, double[] values, int count, int width) {
        double[] sums = new double[columns.length];
        Sweeps.addRows(sums, width, rows, listed, values, 0, count);
        return sums;
    }

    /** Returns such sums for orthonormal main effects. */
    double[] whiten(double[] sums) {
        return factor.whiten(sums);
    }

    /** Takes from a column its least squares on the main effects, given its sums. */
    void subtractFit(double[] column, double[] sums) {
        double[] coefficients = factor.solve(sums);
        Arrays.setAll(coefficients, j -> -coefficients[j]);
        Loops.addCombination(coefficients, columns, column, column.length);
    }
}
