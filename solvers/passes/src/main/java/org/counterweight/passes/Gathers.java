package org.counterweight.passes;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.counterweight.core.Column;
import org.counterweight.core.internal.ColumnValues;

/** The loops of {@link Column#gather}. Four columns in one keep four loads in flight, and memory latency is what a pass waits for. */
final class Gathers {
    private Gathers() {}

    /**
     * Sets {@code into[j][i]} to {@code (columns[j].value(rows[from + i]) - centres[j]) * factors[j]}, for each i below
     * {@code count}.
     */
    static void gather(
            Column[] columns, double[] centres, double[] factors, int[] rows, int from, int count, double[][] into) {
        // Each kind goes four at a time, and the last four are padded with a column that is then written twice.
        for (boolean onHeap : new boolean[] {true, false}) {
            int[] group = new int[4];
            int held = 0;
            for (int j = 0; j < columns.length; j++) {
                if ((columns[j].storage().mapped() == null) == onHeap) {
                    group[held++] = j;
                }
                if (held == 4 || (j == columns.length - 1 && held > 1)) {
                    Arrays.fill(group, held, 4, group[held - 1]);
                    four(columns, centres, factors, group, rows, from, count, into);
                    held = 0;
                }
            }
            if (held == 1) {
                int j = group[0];
                one(columns[j].storage(), centres[j], factors[j], rows, from, count, into[j]);
            }
        }
    }

    /** The group is four positions of columns that are all on the heap, or all mapped. */
    static void four(
            Column[] columns,
            double[] centres,
            double[] factors,
            int[] group,
            int[] rows,
            int from,
            int count,
            double[][] into) {
        ColumnValues[] x = new ColumnValues[4];
        double[][] y = new double[4][];
        double[] scales = new double[8];
        for (int k = 0; k < 4; k++) {
            x[k] = columns[group[k]].storage();
            y[k] = into[group[k]];
            scales[k] = centres[group[k]];
            scales[4 + k] = factors[group[k]];
        }
        if (x[0].mapped() == null) {
            fourOnHeap(x, scales, rows, from, count, y);
        } else {
            fourMapped(x, scales, rows, from, count, y);
        }
    }

    private static void fourOnHeap(ColumnValues[] x, double[] scales, int[] rows, int from, int count, double[][] y) {
        double[] x0 = x[0].values(), x1 = x[1].values(), x2 = x[2].values(), x3 = x[3].values();
        double[] y0 = y[0], y1 = y[1], y2 = y[2], y3 = y[3];
        double c0 = scales[0], c1 = scales[1], c2 = scales[2], c3 = scales[3];
        double f0 = scales[4], f1 = scales[5], f2 = scales[6], f3 = scales[7];
        for (int i = 0; i < count; i++) {
            int row = rows[from + i];
            y0[i] = (x0[row] - c0) * f0;
            y1[i] = (x1[row] - c1) * f1;
            y2[i] = (x2[row] - c2) * f2;
            y3[i] = (x3[row] - c3) * f3;
        }
    }

    private static void fourMapped(ColumnValues[] x, double[] scales, int[] rows, int from, int count, double[][] y) {
        DoubleBuffer x0 = mapping(x[0]), x1 = mapping(x[1]), x2 = mapping(x[2]), x3 = mapping(x[3]);
        double[] y0 = y[0], y1 = y[1], y2 = y[2], y3 = y[3];
        double c0 = scales[0], c1 = scales[1], c2 = scales[2], c3 = scales[3];
        double f0 = scales[4], f1 = scales[5], f2 = scales[6], f3 = scales[7];
        for (int i = 0; i < count; i++) {
            int row = rows[from + i];
            y0[i] = (x0.get(row) - c0) * f0;
            y1[i] = (x1.get(row) - c1) * f1;
            y2[i] = (x2.get(row) - c2) * f2;
            y3[i] = (x3.get(row) - c3) * f3;
        }
    }

    private static DoubleBuffer mapping(ColumnValues storage) {
        return Objects.requireNonNull(storage.mapped());
    }

    static void one(ColumnValues x, double centre, double factor, int[] rows, int from, int count, double[] y) {
        DoubleBuffer file = x.mapped();
        if (file == null) {
            oneOnHeap(x.values(), centre, factor, rows, from, count, y);
        } else {
            oneMapped(file, centre, factor, rows, from, count, y);
        }
    }

    private static void oneOnHeap(
            double[] x, double centre, double factor, int[] rows, int from, int count, double[] y) {
        for (int i = 0; i < count; i++) {
            y[i] = (x[rows[from + i]] - centre) * factor;
        }
    }

    private static void oneMapped(
            DoubleBuffer x, double centre, double factor, int[] rows, int from, int count, double[] y) {
        for (int i = 0; i < count; i++) {
            y[i] = (x.get(rows[from + i]) - centre) * factor;
        }
    }
}
