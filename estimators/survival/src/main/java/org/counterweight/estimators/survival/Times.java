package org.counterweight.estimators.survival;

import java.io.Serializable;
import java.util.Arrays;
import org.counterweight.core.expr.Expr;

/** Distinct times in order, with a guide that finds one in a few steps. */
final class Times implements Serializable {
    private final double[] times;

    /** The first position in each of as many equal spans as there are times. */
    private final int[] guide;

    private final double density;

    Times(double[] times) {
        this.times = times;
        double span = times[times.length - 1] - times[0];
        density = span > 0 ? times.length / span : 0;
        guide = new int[times.length + 1];
        for (double time : times) {
            guide[span(time) + 1]++;
        }
        for (int k = 1; k < guide.length; k++) {
            guide[k] += guide[k - 1];
        }
    }

    private int span(double time) {
        return (int) Math.max(0, Math.min(times.length - 1, (time - times[0]) * density));
    }

    /** Returns how many of the times are at most this one. */
    int upTo(double time) {
        int span = span(time);
        int found = Arrays.binarySearch(times, guide[span], guide[span + 1], time + 0.0);
        return found >= 0 ? found + 1 : -found - 1;
    }

    /** Returns twice the number of the times up to a row's, plus one if it has an event. Look-ups that share it search once. */
    Expr position(Expr time, Expr event) {
        return Expr.of(row -> 2 * upTo(row[0]), time).plus(event);
    }

    /** Returns the formula that reads an array at a {@link #position}. */
    static Expr lookUp(Expr position, double[] values) {
        return Expr.of(row -> values[(int) row[0]], position);
    }
}
