package org.counterweight.passes;

import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;

/** The loops that sum a block's rows by code. */
final class Scatter {
    private Scatter() {}

    static void add(int[] codes, double[] values, double[] sums) {
        for (int i = 0; i < codes.length; i++) {
            sums[codes[i]] += values[i];
        }
    }

    static int[] codes(Expr code, RowBlock block) {
        double[] values = block.values(code);
        int[] codes = new int[block.size()];
        for (int i = 0; i < codes.length; i++) {
            codes[i] = (int) values[i];
        }
        return codes;
    }

    /** Adds each row's weighted values to the sums of its code, which lie together in a table. */
    static void addRows(int[] codes, double[] weights, double[][] columns, double[] table) {
        int j = 0;
        for (; j + 4 <= columns.length; j += 4) {
            addFour(codes, weights, columns, j, table);
        }
        for (; j < columns.length; j++) {
            addOne(codes, weights, columns, j, table);
        }
    }

    private static void addFour(int[] codes, double[] weights, double[][] columns, int j, double[] table) {
        double[] x0 = columns[j], x1 = columns[j + 1], x2 = columns[j + 2], x3 = columns[j + 3];
        for (int i = 0; i < codes.length; i++) {
            int at = codes[i] * columns.length + j;
            table[at] += weights[i] * x0[i];
            table[at + 1] += weights[i] * x1[i];
            table[at + 2] += weights[i] * x2[i];
            table[at + 3] += weights[i] * x3[i];
        }
    }

    private static void addOne(int[] codes, double[] weights, double[][] columns, int j, double[] table) {
        double[] x = columns[j];
        for (int i = 0; i < codes.length; i++) {
            table[codes[i] * columns.length + j] += weights[i] * x[i];
        }
    }
}
