package org.counterweight.bases.search;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Which products one search may consider, and at what price. Prices are squared t statistics. */
final class Admission {
    private static final double PRICE = 12;
    private static final double FURTHER_SHAPE = 3;

    /** The prices hold up to this many covariates. Beyond that, chance alone would pay them ever more often. */
    private static final double FEW = 15;

    /** A covariate of two values has one shape, and counts as this share of another. */
    private static final double INDICATOR = 0.2;

    /** A product has a long tail if one row has this share of its sum of squares, and so many rows' shares. */
    private static final double TAIL_SHARE = 0.03;

    private static final double TAIL_ROWS = 100;

    /** A long tail multiplies the price by this. */
    private static final double TAIL_PRICE = 1.5;

    /** A product with a long tail may grow with at most this power. A higher one is wild wherever an arm lacks that tail. */
    private static final int MOST_GROWTH = 2;

    /** A product needs this many rows in either arm in which it is not zero. */
    private static final int LEAST_ROWS = 20;

    /** Where clusters are the units, it needs this many of them. A cluster's mean is steadier than a row. */
    private static final int LEAST_CLUSTERS = 10;

    private static final int MOST_HELD = 100;

    /** No more are held than one for so many rows of the smaller arm. */
    private static final int ROWS_PER_TERM = 4;

    private final SearchedRows rows;
    private final Regression regression;
    private final double[] arm;

    /** 1 in the rows of one arm, or nothing unless the arm is an indicator. */
    private final double[] on;

    /** Whether the response has two values, so that it cannot follow a long tail. */
    private final boolean bounded;

    private final int room;

    /** What each of a product's first two shapes costs beyond its price, for having been chosen among many covariates. */
    private final double breadth;

    private final double[] scratch;
    private final double[] weighted;
    private final int[] listed;

    Admission(SearchedRows rows, Regression regression, double[] response, double[] arm) {
        this.rows = rows;
        this.regression = regression;
        this.arm = arm;
        on = indicator(arm);
        bounded = indicator(response).length > 0;
        int count = (int) Arrays.stream(on).sum();
        int smaller = on.length == 0 ? rows.size() : Math.min(count, rows.size() - count);
        room = Math.min(MOST_HELD, Math.min(smaller, regression.degreesOfFreedom()) / ROWS_PER_TERM);
        double choices = rows.axes().stream()
                .mapToDouble(axis -> axis.isBinary() ? INDICATOR : 1)
                .sum();
        breadth = 2 * Math.log(Math.max(1, choices / FEW));
        scratch = new double[rows.size()];
        weighted = new double[rows.size()];
        listed = new int[rows.size()];
    }

    private static double[] indicator(double[] values) {
        double[] indicator = new double[values.length];
        double other = Double.NaN;
        for (int i = 1; i < values.length; i++) {
            if (values[i] != values[0]) {
                if (values[i] != other && !Double.isNaN(other)) {
                    return new double[0];
                }
                other = values[i];
                indicator[i] = 1;
            }
        }
        return indicator;
    }

    /** Returns how many products may be held. */
    int room() {
        return room;
    }

    /** Returns the usual price of a product of so many shapes. */
    double price(int shapes) {
        return PRICE + FURTHER_SHAPE * (shapes - 1) + breadth * Math.min(2, shapes);
    }

    /** Returns a product as a candidate, unless too few rows support it. */
    Optional<Candidate> admit(Product product) {
        if (!hasClusters(rows.sharedPart(product))) {
            return Optional.empty();
        }
        product.withArm(false).fill(scratch, arm, 0, scratch.length);
        int count = Sweeps.compress(scratch, rows.weights(), listed, weighted);
        double within = on.length == 0 ? 0 : Sweeps.sum(on, listed, count);
        if ((on.length == 0 ? count : Math.min(within, count - within)) < LEAST_ROWS) {
            return Optional.empty();
        }
        if (product.isMain()) {
            return Optional.of(new Candidate(
                    regression, product, arm, 2 + 2 * Math.log(rows.axes().size()), false));
        }
        double mean = rows.mean(scratch);
        double squares = Sweeps.dot(listed, weighted, count, scratch) - mean * mean * rows.totalWeight();
        boolean longTailed = Sweeps.largestSquare(rows.weights(), scratch, mean)
                > Math.max(TAIL_SHARE, TAIL_ROWS / rows.size()) * squares;
        double price = price(product.shapes().size()) * (longTailed ? TAIL_PRICE : 1);
        return longTailed && (bounded || product.growth() > MOST_GROWTH)
                ? Optional.empty()
                : Optional.of(new Candidate(regression, product, arm, price, longTailed));
    }

    /** Returns whether enough clusters of either arm are where some shapes are not zero and, if they are all steps, where they are. */
    private boolean hasClusters(Product shapes) {
        if (shapes.shapes().isEmpty()) {
            return true;
        }
        Groups clusters = rows.units(shapes).orElseThrow();
        shapes.fill(scratch, arm, 0, scratch.length);
        List<Boolean> sides = shapes.shapes().stream().allMatch(Shape::isStep) ? List.of(true, false) : List.of(true);
        return sides.stream()
                .allMatch(side -> IntStream.range(0, on.length == 0 ? 1 : 2)
                        .allMatch(own ->
                                clusters.having(i -> (scratch[i] != 0) == side && (on.length == 0 || on[i] == own))
                                        >= LEAST_CLUSTERS));
    }
}
