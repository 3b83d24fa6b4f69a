package org.counterweight.bases.search;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;

/**
 * Scores every shape times each of some parents against a residual r, given the parent alone, without forming their columns. For a parent
 * p, {@link BinSums} of {@code w p r} and {@code w p^2} give all of a covariate's shapes.
 */
final class Screen {
    /** A shape that keeps less than this share of its squares is explained by the parent. */
    private static final double EXPLAINED = 1e-9;

    private static final Shape.Kind[] KINDS = Shape.Kind.values();

    /** A parent and a covariate, with its best shapes and the fall in the sum of squares that the first gives. */
    record Pair(Product parent, Axis axis, List<Shape> shapes, double gain) {}

    private final List<Axis> axes;
    private final BinSums sums;
    private final int pairsKept;
    private final int shapesKept;

    /** Of the line, the square, and then the two steps and two hinges at each knot. */
    private final double[] gains = new double[4 * Axis.BINS];

    /** Up to each bin, the sums of w p r times 1 and x, with r taken about its mean, and of w p^2 times 1, x and x^2. */
    private final double[][] below = new double[Axis.BINS + 1][5];

    Screen(SearchedRows rows, double[] arm, int pairsKept, int shapesKept) {
        axes = rows.axes();
        sums = new BinSums(rows, arm);
        this.pairsKept = pairsKept;
        this.shapesKept = shapesKept;
    }

    /**
     * Returns the best pairs among those that gain more than a floor, best first.
     *
     * @param lines the covariates whose line times a parent is in the regression, so that only a bend can add to it
     */
    List<Pair> score(List<Product> parents, double[] residuals, double floor, Function<Product, BitSet> lines) {
        List<Pair> pairs = new ArrayList<>();
        for (int first = 0; first < parents.size(); first += BinSums.PANEL) {
            List<Product> some = parents.subList(first, Math.min(parents.size(), first + BinSums.PANEL));
            sums.sum(some, residuals);
            for (int p = 0; p < some.size(); p++) {
                BitSet held = lines.apply(some.get(p));
                for (int a = 0; a < axes.size() && sums.totals()[2 * p + 1] > 0; a++) {
                    Axis axis = axes.get(a);
                    int count =
                            axis.isBinary() ? scoreLevels(a, 2 * p) : scoreShapes(a, 2 * p, held.get(axis.position()));
                    double gain = Ties.rounded(Sweeps.largest(gains, count));
                    if (gain > (pairs.size() < pairsKept ? floor : pairs.get(pairsKept - 1).gain)
                            && some.get(p).admits(axis)) {
                        keep(new Pair(some.get(p), axis, best(axis, count, floor), gain), pairs);
                    }
                }
            }
        }
        return pairs;
    }

    private void keep(Pair pair, List<Pair> pairs) {
        int place = pairs.size();
        while (place > 0 && pairs.get(place - 1).gain < pair.gain) {
            place--;
        }
        pairs.add(place, pair);
        if (pairs.size() > pairsKept) {
            pairs.remove(pairsKept);
        }
    }

    private int scoreLevels(int a, int column) {
        double weight = sums.totals()[column + 1];
        double[] upper = sums.of(a)[1][0];
        double product = upper[column] - sums.totals()[column] / weight * upper[column + 1];
        gains[0] = 0;
        gains[1] = 0;
        gains[2] = gain(product, upper[column + 1], upper[column + 1], weight, 0);
        gains[3] = gains[2];
        return 4;
    }

    private int scoreShapes(int a, int column, boolean bendsOnly) {
        Axis axis = axes.get(a);
        double[][][] bins = sums.of(a);
        double weight = sums.totals()[column + 1];
        double mean = sums.totals()[column] / weight;
        double bySquare = 0;
        double fourth = 0;
        for (int bin = 0; bin < bins.length; bin++) {
            double[] zeroth = bins[bin][0];
            double[] first = bins[bin][1];
            double[] second = bins[bin][2];
            double[] before = below[bin];
            double[] after = below[bin + 1];
            after[0] = before[0] + zeroth[column] - mean * zeroth[column + 1];
            after[1] = before[1] + first[column] - mean * first[column + 1];
            after[2] = before[2] + zeroth[column + 1];
            after[3] = before[3] + first[column + 1];
            after[4] = before[4] + second[column + 1];
            bySquare += second[column] - mean * second[column + 1];
            fourth += second[column + 1] * axis.typicalSquare(bin);
        }
        double[] all = below[bins.length];
        double centre = all[3] / weight;
        double spread = all[4] - centre * all[3];
        double perSpread = bendsOnly && spread > 0 ? 1 / spread : 0;
        gains[0] = gain(all[1], all[4], all[3], weight, 0);
        gains[1] = gain(bySquare, fourth, all[4], weight, 0);
        double[] knots = axis.knots();
        for (int k = 0; k < knots.length; k++) {
            scoreKnot(4 * k + 2, knots[k], below[k + 1], all, centre, perSpread);
        }
        return 4 * knots.length + 2;
    }

    private void scoreKnot(int place, double t, double[] low, double[] all, double centre, double perSpread) {
        double alongLine = low[3] - centre * low[2];
        gains[place] = gain(low[0], low[2], low[2], all[2], alongLine * alongLine * perSpread);
        gains[place + 1] = gains[place];
        // The rising hinge has the rows above the knot. The falling one has those below, with the signs reversed.
        for (int upper = 1; upper >= 0; upper--) {
            double first = upper * all[3] - low[3];
            double sum = first - t * (upper * all[2] - low[2]);
            double byX = upper * all[4] - low[4] - t * first;
            double line = byX - centre * sum;
            double product = upper * all[1] - low[1] - t * (upper * all[0] - low[0]);
            gains[place + 3 - upper] = gain(product, Math.abs(byX - t * sum), sum, all[2], line * line * perSpread);
        }
    }

    private static double gain(double product, double squares, double sum, double weight, double explained) {
        double left = squares - sum * sum / weight - explained;
        return left > EXPLAINED * squares && squares > 1e-13 * weight ? product * product / left : 0;
    }

    private List<Shape> best(Axis axis, int count, double floor) {
        List<Shape> shapes = new ArrayList<>();
        for (double most = Sweeps.largest(gains, count);
                shapes.size() < shapesKept && most > floor;
                most = Sweeps.largest(gains, count)) {
            int best = 0;
            while (Ties.beats(most, gains[best])) {
                best++;
            }
            shapes.add(
                    best < 2
                            ? new Shape(axis, KINDS[best], 0)
                            : new Shape(axis, KINDS[2 + (best - 2) % 4], axis.knots()[(best - 2) / 4]));
            gains[best] = 0;
        }
        return shapes;
    }
}
