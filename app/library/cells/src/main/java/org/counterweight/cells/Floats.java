package org.counterweight.cells;

import java.util.stream.DoubleStream;

/** Widens single precision. */
final class Floats {
    private static final double[] POWERS =
            DoubleStream.iterate(1, power -> 10 * power).limit(23).toArray();

    private Floats() {}

    /** Returns the shortest decimal that rounds to a float, which is what was typed: 0.2, not 0.20000000298. */
    static double widen(float single) {
        double exact = single;
        if (exact == Math.rint(exact) || Double.isNaN(exact)) {
            return exact;
        }
        int sixDigits = 5 - (int) Math.floor(Math.log10(Math.abs(exact)));
        for (int decimals = Math.max(1, sixDigits); decimals < POWERS.length; decimals++) {
            double decimal = Math.rint(exact * POWERS[decimals]) / POWERS[decimals];
            if ((float) decimal == single) {
                return decimal;
            }
        }
        return Double.parseDouble(Float.toString(single));
    }
}
