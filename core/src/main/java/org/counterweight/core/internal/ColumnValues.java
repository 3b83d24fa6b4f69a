package org.counterweight.core.internal;

import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.jspecify.annotations.Nullable;

/**
 * A column's values. They are in the mapping if there is one, and else at the start of the array.
 *
 * @param spilled whether the heap is too small for such columns
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record ColumnValues(
        double[] values,
        @Nullable DoubleBuffer mapped,
        boolean spilled,
        int size,
        boolean complete,
        Column.Spread summary)
        implements Serializable {
    public static ColumnValues of(double[] values) {
        RunningSummary summary = new RunningSummary();
        summary.add(values, 0, values.length);
        Column.Spread spread = summary.finish();
        return new ColumnValues(
                values, null, false, values.length, isComplete(spread, DoubleBuffer.wrap(values)), spread);
    }

    public static ColumnValues of(DoubleBuffer values, boolean spilled) {
        RunningSummary summary = new RunningSummary();
        double[] piece = new double[1024];
        for (int from = 0; from < values.limit(); from += piece.length) {
            int count = Math.min(piece.length, values.limit() - from);
            values.get(from, piece, 0, count);
            summary.add(piece, 0, count);
        }
        Column.Spread spread = summary.finish();
        return new ColumnValues(new double[0], values, spilled, values.limit(), isComplete(spread, values), spread);
    }

    /** A finite mean proves it, but finite values may have a sum that is not. */
    private static boolean isComplete(Column.Spread spread, DoubleBuffer values) {
        return Double.isFinite(spread.mean())
                || IntStream.range(0, values.limit()).allMatch(row -> Double.isFinite(values.get(row)));
    }
}
