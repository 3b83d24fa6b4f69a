package org.counterweight.core.expr;

import java.io.Serializable;

/**
 * A function of a few numbers from one row, for what the operations of {@link Expr} cannot say. It must be pure, as it
 * runs on many threads, and must capture only serializable values.
 */
@FunctionalInterface
public interface RowFunction extends Serializable {
    /** Returns the value. The array is reused between rows and must not be kept or changed. */
    double at(double[] arguments);

    /**
     * Returns the partial derivative with respect to one argument. The default is a fourth-order central difference,
     * which suits arguments of order 1 or more; override it for exact derivatives or for much smaller arguments.
     */
    default RowFunction derivative(int position) {
        return arguments -> {
            double[] moved = arguments.clone();
            double step = 2e-4 * Math.max(1, Math.abs(arguments[position]));
            double sum = 0;
            for (int distance = -2; distance <= 2; distance++) {
                if (distance != 0) {
                    moved[position] = arguments[position] + distance * step;
                    sum += (Math.abs(distance) == 1 ? 8 * distance : -distance / 2) * at(moved);
                }
            }
            return sum / (12 * step);
        };
    }
}
