package org.counterweight.cells;

import org.counterweight.core.Column;
import org.counterweight.core.internal.ColumnWriter;

/** Reads a column of text as numbers. */
public final class Recoding {
    private static final int RUN = 1024;

    private Recoding() {}

    /** Returns the number that each level spells, or NaN: by its file's rule or, for text from a program, plainly. */
    public static double[] numbersOfLevels(Column.Text text) {
        return text.numbers()
                .orElseGet(() -> text.levels().stream()
                        .mapToDouble(Spellings::plainNumber)
                        .toArray());
    }

    /** Returns the column of those numbers. */
    public static Column.Numbers numbers(Column.Text text) {
        return apply(text, numbersOfLevels(text)).numbers();
    }

    /** Returns the column of a number for each level. */
    public static Column.Numbers numbers(Column.Text text, double[] ofLevels) {
        return apply(text, ofLevels).numbers();
    }

    /** Returns 1 and 0 for true and false. */
    public static Column.Numbers logicals(Column.Text text) {
        return apply(
                        text,
                        text.levels().stream().mapToDouble(Spellings::logical).toArray())
                .numbers();
    }

    static ColumnWriter apply(Column codes, double[] values) {
        ColumnWriter writer = new ColumnWriter(codes.isSpilled() ? 0 : codes.size());
        if (codes.isSpilled()) {
            writer.spill();
        }
        double[] run = new double[RUN];
        for (int from = 0; from < codes.size(); from += RUN) {
            int count = Math.min(RUN, codes.size() - from);
            writer.add(run, count, fill(run, count, codes, from, values));
        }
        return writer;
    }

    /** Returns whether all are finite. */
    private static boolean fill(double[] run, int count, Column codes, int from, double[] values) {
        boolean finite = true;
        for (int i = 0; i < count; i++) {
            double code = codes.value(from + i);
            run[i] = Double.isNaN(code) ? code : values[(int) code];
            finite &= Double.isFinite(run[i]);
        }
        return finite;
    }
}
