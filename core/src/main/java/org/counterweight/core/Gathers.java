package org.counterweight.core;

import java.nio.DoubleBuffer;
import java.util.Objects;

/** The loops of {@link Column#gather}. Four columns in one keep four loads in flight, and memory latency is what a pass waits for. */
final class Gathers {
    private Gathers() {}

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
        Column.Storage[] x = new Column.Storage[4];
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

    private static void fourOnHeap(Column.Storage[] x, double[] scales, int[] rows, int from, int count, double[][] y) {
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

    private static void fourMapped(Column.Storage[] x, double[] scales, int[] rows, int from, int count, double[][] y) {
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

    private static DoubleBuffer mapping(Column.Storage storage) {
        return Objects.requireNonNull(storage.mapped());
    }

    static void one(Column.Storage x, double centre, double factor, int[] rows, int from, int count, double[] y) {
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
