package org.counterweight.bases.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;

/**
 * Scores every shape times each of some parents against a residual r, without forming their columns. For a parent p, the sums of
 * {@code w p r} and {@code w p^2} times the powers of a covariate, by its bins, give all of that covariate's shapes. Many parents are summed
 * side by side, so that the work is the adding of rows.
 */
final class Screen {
    private static final int PANEL = 64;

    /** A shape that keeps less than this share of its squares is explained by the parent. */
    private static final double EXPLAINED = 1e-9;

    /** A parent and a covariate, with its best shapes and the fall in the sum of squares that the first gives. */
    record Pair(Product parent, Axis axis, List<Shape> shapes, double gain) {}

    private final SearchedRows rows;
    private final double[] arm;
    private final int shapesKept;

    /** For each axis, bin and power up to the second, the sums; then the fourth power's over all bins. */
    private final double[][][][] sums;

    private final double[][] fourth;
    private final double[] totals = new double[2 * PANEL];
    private final double[][] panel;
    private final double[][] powers = new double[4][Axis.BLOCK];
    private final double[] gains = new double[64];
    private final double[][] below = new double[17][5];

    Screen(SearchedRows rows, double[] arm, int shapesKept) {
        this.rows = rows;
        this.arm = arm;
        this.shapesKept = shapesKept;
        sums = rows.axes().stream()
                .map(axis -> new double[axis.knots().length + 1][axis.isBinary() ? 1 : 3][2 * PANEL])
                .toArray(double[][][][]::new);
        fourth = new double[sums.length][2 * PANEL];
        panel = new double[Math.min(Axis.BLOCK, rows.size())][2 * PANEL];
        Arrays.fill(powers[0], 1);
    }

    /**
     * Returns the pairs that gain more than a floor, in the order of the parents.
     *
     * @param holdsLine whether a parent times a covariate's line is in the regression, so that only a bend can add to it
     */
    List<Pair> score(List<Product> parents, double[] residuals, double floor, BiPredicate<Product, Axis> holdsLine) {
        List<Pair> pairs = new ArrayList<>();
        for (int first = 0; first < parents.size(); first += PANEL) {
            List<Product> some = parents.subList(first, Math.min(parents.size(), first + PANEL));
            sum(some, residuals);
            for (int p = 0; p < some.size(); p++) {
                for (int a = 0; a < sums.length && totals[2 * p + 1] > 0; a++) {
                    Axis axis = rows.axes().get(a);
                    if (some.get(p).admits(axis)) {
                        int count = gains(a, 2 * p, !axis.isBinary() && holdsLine.test(some.get(p), axis));
                        keep(some.get(p), axis, count, floor, pairs);
                    }
                }
            }
        }
        return pairs;
    }

    private void sum(List<Product> parents, double[] residuals) {
        int width = 2 * parents.size();
        Arrays.fill(totals, 0);
        for (int a = 0; a < sums.length; a++) {
            Arrays.fill(fourth[a], 0);
            for (double[][] bin : sums[a]) {
                for (double[] power : bin) {
                    Arrays.fill(power, 0);
                }
            }
        }
        double[] values = new double[Axis.BLOCK];
        for (int from = 0; from < rows.size(); from += Axis.BLOCK) {
            int size = Math.min(Axis.BLOCK, rows.size() - from);
            for (int p = 0; p < parents.size(); p++) {
                parents.get(p).fill(values, arm, from, size);
                Sweeps.spread(panel, 2 * p, values, rows.weights(), residuals, from, size);
            }
            for (int i = 0; i < size; i++) {
                Sweeps.add(totals, 1, panel[i], width);
            }
            for (int a = 0; a < sums.length; a++) {
                sumBlock(a, from, width);
            }
        }
        for (int a = 0; a < sums.length; a++) {
            // The rows at the centre were not visited.
            double[] rest = totals.clone();
            for (double[][] bin : sums[a]) {
                Sweeps.add(rest, -1, bin[0], width);
            }
            Sweeps.add(sums[a][rows.axes().get(a).binOf(0)][0], 1, rest, width);
        }
    }

    private void sumBlock(int a, int from, int width) {
        Axis axis = rows.axes().get(a);
        int[] members = axis.members(from / Axis.BLOCK);
        int[] ends = axis.binEnds(from / Axis.BLOCK);
        Sweeps.powers(powers, axis.values(), from, members);
        for (int bin = 0; bin < sums[a].length; bin++) {
            int start = bin == 0 ? 0 : ends[bin - 1];
            for (int power = 0; power < sums[a][bin].length; power++) {
                Sweeps.addRows(sums[a][bin][power], width, panel, members, powers[power], start, ends[bin]);
            }
            if (!axis.isBinary()) {
                Sweeps.addRows(fourth[a], width, panel, members, powers[3], start, ends[bin]);
            }
        }
    }

    /** Scores the line, the square, and then the two steps and two hinges at each knot, and returns their number. */
    private int gains(int a, int column, boolean bendsOnly) {
        double[] knots = rows.axes().get(a).knots();
        double[][][] bins = sums[a];
        double weight = totals[column + 1];
        double mean = totals[column] / weight;
        if (bins[0].length == 1) {
            double[] upper = bins[1][0];
            Arrays.fill(gains, 0, 6, 0);
            gains[2] = gain(upper[column] - mean * upper[column + 1], upper[column + 1], upper[column + 1], weight, 0);
            gains[3] = gains[2];
            return 6;
        }
        // The running sums of w p r and w p r x, and of w p^2 times 1, x and x^2. The residual is taken about its mean.
        double residualBySquare = 0;
        for (int bin = 0; bin < bins.length; bin++) {
            for (int power = 0; power < 3; power++) {
                double squares = bins[bin][power][column + 1];
                double products = bins[bin][power][column] - mean * squares;
                below[bin + 1][2 + power] = below[bin][2 + power] + squares;
                if (power < 2) {
                    below[bin + 1][power] = below[bin][power] + products;
                } else {
                    residualBySquare += products;
                }
            }
        }
        double[] all = below[bins.length];
        double centre = all[3] / weight;
        double spread = all[4] - centre * all[3];
        double perSpread = bendsOnly && spread > 0 ? 1 / spread : 0;
        gains[0] = gain(all[1], all[4], all[3], weight, 0);
        gains[1] = gain(residualBySquare, fourth[a][column + 1], all[4], weight, 0);
        for (int k = 0; k < knots.length; k++) {
            double t = knots[k];
            double[] low = below[k + 1];
            double alongLine = low[3] - centre * low[2];
            gains[4 * k + 2] = gain(low[0], low[2], low[2], weight, alongLine * alongLine * perSpread);
            gains[4 * k + 3] = gains[4 * k + 2];
            for (int side = 0; side < 2; side++) {
                double share = side == 0 ? 1 : 0;
                double w0 = share * all[2] - low[2];
                double w1 = share * all[3] - low[3];
                double w2 = share * all[4] - low[4];
                double sum = w1 - t * w0;
                double line = w2 - t * w1 - centre * sum;
                gains[4 * k + 4 + side] = gain(
                        share * all[1] - low[1] - t * (share * all[0] - low[0]),
                        Math.abs(w2 - t * w1 - t * sum),
                        sum,
                        weight,
                        line * line * perSpread);
            }
        }
        return 4 * knots.length + 2;
    }

    private static double gain(double product, double squares, double sum, double weight, double explained) {
        double left = squares - sum * sum / weight - explained;
        return left > EXPLAINED * Math.max(squares, EXPLAINED * weight) && squares > 1e-13 * weight
                ? product * product / left
                : 0;
    }

    private void keep(Product parent, Axis axis, int count, double floor, List<Pair> pairs) {
        int best = best(count);
        double gain = gains[best];
        if (gain <= floor) {
            return;
        }
        List<Shape> shapes = new ArrayList<>();
        for (; shapes.size() < shapesKept && gains[best] > floor; best = best(count)) {
            shapes.add(new Shape(
                    axis,
                    Shape.Kind.values()[best < 2 ? best : 2 + (best - 2) % 4],
                    best < 2 ? 0 : axis.knots()[(best - 2) / 4]));
            gains[best] = 0;
        }
        pairs.add(new Pair(parent, axis, shapes, Ties.rounded(gain)));
    }

    private int best(int count) {
        int best = 0;
        for (int k = 1; k < count; k++) {
            best = Ties.beats(gains[k], gains[best]) ? k : best;
        }
        return best;
    }
}
