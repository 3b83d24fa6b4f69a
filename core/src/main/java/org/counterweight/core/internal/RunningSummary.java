package org.counterweight.core.internal;

import java.util.Arrays;
import org.counterweight.algebra.Moments;
import org.counterweight.core.Column;

/** The spread of values as they arrive. They are summed in pieces of one size, so the result does not depend on how many arrive at a time. */
final class RunningSummary {
    private static final int PIECE = 1024;

    private Moments whole = Moments.NONE;
    private double[] unfinished = {};

    void add(double[] values, int from, int to) {
        for (int next = from, count; next < to; next += count) {
            count = Math.min(to - next, PIECE - unfinished.length);
            if (count == PIECE) {
                sum(values, next, PIECE);
            } else {
                unfinished = Arrays.copyOf(unfinished, unfinished.length + count);
                System.arraycopy(values, next, unfinished, unfinished.length - count, count);
                if (unfinished.length == PIECE) {
                    sum(unfinished, 0, PIECE);
                }
            }
        }
    }

    private void sum(double[] values, int from, int count) {
        whole = whole.plus(Moments.of(values, from, count));
        unfinished = new double[0];
    }

    /** Ends the values. If one was missing or infinite, the mean is not finite. */
    Column.Spread finish() {
        if (unfinished.length > 0) {
            sum(unfinished, 0, unfinished.length);
        }
        return new Column.Spread(whole.mean(), whole.deviation(), whole.min(), whole.max());
    }
}
