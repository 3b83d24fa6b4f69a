package org.counterweight.bases.search;

import java.util.Arrays;
import java.util.Optional;

/** Moves a step to where the response really jumps. Left at a quantile, it would keep a bias that no number of rows removes. */
final class Thresholds {

    private Thresholds() {}

    /**
     * Returns the step, within a bin of this one's, that lowers the sum of squares most, if it lowers it by more than a price.
     *
     * @param parent what the step multiplies, with this coefficient
     */
    static Optional<Shape> better(
            Shape step, double[] parent, double coefficient, double[] residuals, double[] weights, double price) {
        Axis axis = step.axis();
        double[] x = axis.values();
        int bin = axis.binOf(step.knot());
        int[] near = new int[x.length];
        int count = Sweeps.between(
                near,
                x,
                bin == 0 ? Double.NEGATIVE_INFINITY : axis.greatest(bin - 1),
                axis.greatest(Math.min(bin + 1, axis.knots().length)),
                parent);
        double[] values = new double[count];
        Arrays.setAll(values, k -> x[near[k]]);
        Arrays.sort(values);
        // How the sum of squares changes as the knot passes each value. Equal values share whichever place is found for
        // them.
        double[] changes = new double[count];
        double jump = step.kind() == Shape.Kind.ABOVE ? coefficient : -coefficient;
        for (int k = 0; k < count; k++) {
            int row = near[k];
            double change = jump * parent[row];
            changes[Arrays.binarySearch(values, x[row])] +=
                    weights[row] * change * (2 * residuals[row] + (x[row] > step.knot() ? change : -change));
        }
        double squares = 0;
        double present = 0;
        double least = Double.POSITIVE_INFINITY;
        double best = step.knot();
        for (int k = 0; k < count; k++) {
            squares += changes[k];
            present = values[k] <= step.knot() ? squares : present;
            if (k + 1 < count && values[k + 1] > values[k] && squares < least - 1e-6 * price) {
                least = squares;
                best = values[k];
            }
        }
        return present - least > price ? Optional.of(new Shape(axis, step.kind(), best)) : Optional.empty();
    }
}
