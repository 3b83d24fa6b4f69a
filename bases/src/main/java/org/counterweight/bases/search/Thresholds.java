package org.counterweight.bases.search;

import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/** Moves a step to where the response really jumps. Left at a quantile, it would keep a bias that no number of rows removes. */
final class Thresholds {

    private Thresholds() {}

    /**
     * Returns the step, within a bin of this one's, that lowers the sum of squares most, if it lowers it by more than a price.
     *
     * @param jump what the fit gains in each row as the step turns on
     */
    static Optional<Shape> better(Shape step, double[] jump, double[] residuals, double[] weights, double price) {
        double[] x = step.axis().values();
        double[] knots = step.axis().knots();
        int bin = step.axis().binOf(step.knot());
        double low = bin == 0 ? Double.NEGATIVE_INFINITY : knots[bin - 1];
        double high = bin + 1 < knots.length ? knots[bin + 1] : Double.POSITIVE_INFINITY;
        double sign = step.kind() == Shape.Kind.ABOVE ? 1 : -1;
        int[] near = IntStream.range(0, x.length)
                .filter(row -> x[row] > low && x[row] <= high && (jump[row] != 0 || x[row] == step.knot()))
                .boxed()
                .sorted(Comparator.comparingDouble(row -> x[row]))
                .mapToInt(Integer::intValue)
                .toArray();
        // The sum of squares, less a constant, with the knot at each value in turn.
        double squares = 0;
        double present = 0;
        double least = Double.POSITIVE_INFINITY;
        double best = step.knot();
        for (int k = 0; k < near.length; k++) {
            int row = near[k];
            double change = sign * jump[row];
            squares += weights[row] * change * (2 * residuals[row] + (x[row] > step.knot() ? change : -change));
            if (x[row] <= step.knot()) {
                present = squares;
            }
            if (k + 1 < near.length && x[near[k + 1]] > x[row] && squares < least - 1e-6 * price) {
                least = squares;
                best = x[row];
            }
        }
        return present - least > price ? Optional.of(new Shape(step.axis(), step.kind(), best)) : Optional.empty();
    }
}
