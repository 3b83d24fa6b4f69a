package org.counterweight.bases.search;

/** Compares scores so that rounding, which changes with the units and the order of the rows, never breaks a tie. The earlier then wins. */
final class Ties {

    private Ties() {}

    static boolean beats(double later, double earlier) {
        return later > earlier + 1e-5 * (Math.abs(earlier) + Math.abs(later));
    }

    /** Returns a score to about four digits, to sort by. */
    static double rounded(double score) {
        return Double.longBitsToDouble(Double.doubleToRawLongBits(score) & (-1L << 39));
    }
}
