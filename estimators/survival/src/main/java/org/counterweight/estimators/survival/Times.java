package org.counterweight.estimators.survival;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.expr.RowFunction;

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

    /** Returns the distinct ones among some times, of which there must be one. */
    static Times of(DoubleStream some) {
        double[] sorted = some.sorted().toArray();
        return new Times(IntStream.range(0, sorted.length)
                .filter(k -> k == 0 || sorted[k] != sorted[k - 1])
                .mapToDouble(k -> sorted[k])
                .toArray());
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

    /** Returns how many of the times fall at or before a row's own, as a function for {@link History#atExit}. */
    RowFunction passed() {
        return row -> upTo(row[0]);
    }

    int size() {
        return times.length;
    }

    double at(int position) {
        return times[position];
    }
}
