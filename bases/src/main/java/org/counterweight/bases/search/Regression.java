package org.counterweight.bases.search;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.counterweight.algebra.Loops;
import org.counterweight.core.math.OrderedCholesky;

/**
 * Weighted least squares of a response on the main effects and on terms that come and go. Every column is known by its products with
 * the others after the main effects are taken out, so that a change costs little more than a small factorisation.
 */
final class Regression {
    /** A column that keeps less than this share of its squares is explained by those held. */
    private static final double EXPLAINED = 1e-7;

    /** The large categories that are not absorbed are taken from the response alone, by so many turns with the main effects. */
    private static final int SWEEPS = 10;

    private final SearchedRows rows;
    private final MainEffects mainEffects;
    private final double[] scratch;
    private final int[] listed;
    private final double[] weighted;
    private final List<Column> held = new ArrayList<>();
    private final List<double[]> heldValues = new ArrayList<>();
    private final int mainRank;
    private final double designEffect;
    private final double[] responseValues;
    private final Column response;
    private OrderedCholesky factor = OrderedCholesky.of(new double[0][], 0);
    private double[] whitenedResponse = {};
    private double[] residuals = {};

    /** A column, which is formed only while its products with those held are computed. */
    final class Column {
        private final Consumer<double[]> values;
        private final Map<Column, Double> products = new HashMap<>();
        private final double[] sums;
        private final double[] whitened;
        private final double size;
        private final double squares;
        private double byResponse;

        private Column(Consumer<double[]> values) {
            this.values = values;
            int count = form();
            sums = mainEffects.sums(listed, weighted, count);
            whitened = mainEffects.whiten(sums);
            size = Sweeps.dot(listed, weighted, count, scratch);
            squares = (mainEffects.absorbs() ? Sweeps.dot(listed, weighted, count, mainEffects.absorb(scratch)) : size)
                    - Sweeps.dot(whitened, whitened);
            meet(count);
        }

        private int form() {
            values.accept(scratch);
            return Sweeps.compress(scratch, rows.weights(), listed, weighted);
        }

        private void meet(int count) {
            if (products.isEmpty()) {
                byResponse = Sweeps.dot(listed, weighted, count, responseValues);
            }
            for (int j = 0; j < held.size(); j++) {
                Column other = held.get(j);
                if (!products.containsKey(other)) {
                    products.put(
                            other,
                            Sweeps.dot(listed, weighted, count, heldValues.get(j))
                                    - Sweeps.dot(whitened, other.whitened));
                }
            }
        }

        private double[] withHeld() {
            double[] all = new double[held.size()];
            for (int j = 0; j < all.length; j++) {
                if (!products.containsKey(held.get(j))) {
                    meet(form());
                }
                all[j] = products.getOrDefault(held.get(j), 0.0);
            }
            return all;
        }

        /** Returns the fall in the sum of squares that adding it would give. */
        double gain() {
            double[] along = factor.whiten(withHeld());
            double left = squares - Sweeps.dot(along, along);
            double product = byResponse - Sweeps.dot(along, whitenedResponse);
            return left > EXPLAINED * size ? product * product / left : 0;
        }

        /** Returns what the main effects and the columns held leave of it. */
        double[] remainder() {
            double[] coefficients = factor.solve(withHeld());
            double[] remainder = new double[rows.size()];
            values.accept(remainder);
            double[] left = sums.clone();
            for (int j = 0; j < coefficients.length; j++) {
                coefficients[j] = -coefficients[j];
                Sweeps.add(left, coefficients[j], held.get(j).sums, left.length);
            }
            Loops.addCombination(
                    coefficients, heldValues.toArray(double[][]::new), mainEffects.absorb(remainder), remainder.length);
            mainEffects.subtractFit(remainder, left);
            return remainder;
        }
    }

    Regression(SearchedRows rows, double[] values) {
        this.rows = rows;
        mainEffects = rows.mainEffects();
        mainRank = mainEffects.rank()
                + rows.otherCategories().stream().mapToInt(Groups::count).sum();
        scratch = new double[rows.size()];
        listed = new int[rows.size()];
        weighted = new double[rows.size()];
        double total = rows.totalWeight();
        designEffect = Sweeps.dot(rows.weights(), rows.weights()) * rows.size() / (total * total);
        // The response is kept without its main effects, so that any column's product with it is the one that matters.
        responseValues = mainEffects.absorb(values.clone());
        for (int sweep = 0; sweep < (rows.otherCategories().isEmpty() ? 1 : SWEEPS); sweep++) {
            rows.otherCategories().forEach(levels -> levels.subtractMeans(responseValues));
            System.arraycopy(column(responseValues).remainder(), 0, responseValues, 0, values.length);
        }
        response = column(responseValues);
    }

    Column column(double[] values) {
        return column(into -> System.arraycopy(values, 0, into, 0, values.length));
    }

    /** The function writes the column's value in every row. */
    Column column(Consumer<double[]> values) {
        return new Column(values);
    }

    void add(Column column) {
        double[] values = new double[rows.size()];
        column.values.accept(values);
        column.withHeld();
        held.forEach(other -> other.products.put(column, column.products.getOrDefault(other, 0.0)));
        column.products.put(column, column.squares > EXPLAINED * column.size ? column.squares : 0);
        held.add(column);
        heldValues.add(mainEffects.absorb(values));
        refit();
    }

    void remove(Column column) {
        heldValues.remove(held.indexOf(column));
        held.remove(column);
        refit();
    }

    private void refit() {
        factor = OrderedCholesky.of(held.stream().map(Column::withHeld).toArray(double[][]::new), 1e-11);
        whitenedResponse = factor.whiten(byResponse());
        residuals = new double[0];
    }

    private double[] byResponse() {
        return held.stream().mapToDouble(column -> column.byResponse).toArray();
    }

    /** The array must not be changed. */
    double[] residuals() {
        if (residuals.length == 0) {
            residuals = response.remainder();
        }
        return residuals;
    }

    double sumOfSquares() {
        return response.squares - Sweeps.dot(whitenedResponse, whitenedResponse);
    }

    /** Returns how many columns are held beside the main effects. */
    int size() {
        return held.size();
    }

    int degreesOfFreedom() {
        return rows.size() - mainRank - held.size();
    }

    /** Returns what a useless column is expected to gain, if the noise is the same in every row. */
    double noise() {
        return designEffect * sumOfSquares() / degreesOfFreedom();
    }

    double coefficient(Column column) {
        return factor.solve(byResponse())[held.indexOf(column)];
    }

    /** Returns the rise in the sum of squares that removing a column would give. */
    double loss(Column column) {
        double[] unit = new double[held.size()];
        unit[held.indexOf(column)] = 1;
        double[] along = factor.whiten(unit);
        double product = Sweeps.dot(along, whitenedResponse);
        return product == 0 ? 0 : product * product / Sweeps.dot(along, along);
    }
}
