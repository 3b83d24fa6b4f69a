package org.counterweight.algebra;

/** Random numbers that are functions of their keys, so that they do not depend on the order in which they are drawn. */
public final class Keys {
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private Keys() {}

    /** Returns a new key from a key and a counter, by the SplitMix64 finaliser. */
    public static long derive(long key, long counter) {
        return mix(mix(key) + GOLDEN_RATIO * (counter + 1));
    }

    /** Returns the uniform number that a key stands for, strictly between 0 and 1. */
    public static double uniform(long key) {
        return ((key >>> 12) + 0.5) / 0x1p52;
    }

    /** Returns an ordinary positive number with 61 of a key's bits, to serve as a label. */
    public static double label(long key) {
        return Double.longBitsToDouble((key >>> 2) | (1L << 52));
    }

    /** Returns the label of a combination of two labels. */
    public static double pair(double first, double second) {
        return label(derive(Double.doubleToLongBits(first), Double.doubleToLongBits(second)));
    }

    private static long mix(long value) {
        long mixed = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return mixed ^ (mixed >>> 31);
    }
}
