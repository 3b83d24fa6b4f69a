package org.counterweight.cells;

import org.counterweight.core.Column;
import org.counterweight.core.ColumnWriter;

/** Reads a column of text as numbers. */
public final class Recoding {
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

    /** Returns 1 and 0 for true and false. */
    public static Column.Numbers logicals(Column.Text text) {
        return apply(
                        text,
                        text.levels().stream().mapToDouble(Spellings::logical).toArray())
                .numbers();
    }

    static ColumnWriter apply(Column codes, double[] values) {
        return ColumnWriter.like(
                codes,
                codes.size(),
                row -> Double.isNaN(codes.value(row)) ? Double.NaN : values[(int) codes.value(row)]);
    }
}
