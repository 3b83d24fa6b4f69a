package org.counterweight.core.rows;

import org.counterweight.core.expr.Compact;
import org.counterweight.core.expr.RowBlock;

/** The loops that sum a block's rows by code. */
final class Scatter {
    private Scatter() {}

    static int[] codes(Compact.Family family, RowBlock block) {
        double[] values = block.values(family.code());
        int[] codes = new int[block.size()];
        for (int i = 0; i < codes.length; i++) {
            codes[i] = (int) values[i];
        }
        return codes;
    }

    /** Returns the sum of {@code a b} at each of so many codes. */
    static double[] sums(int[] codes, int count, double[] a, double[] b) {
        double[] sums = new double[count];
        for (int i = 0; i < codes.length; i++) {
            sums[codes[i]] += a[i] * b[i];
        }
        return sums;
    }
}
