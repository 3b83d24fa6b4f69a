package org.counterweight.spark.internal;

import java.util.Iterator;
import java.util.function.Supplier;
import org.apache.spark.sql.Row;

/** Cuts a partition's rows into chunks, one at a time, so that a task never needs a whole partition in memory. */
final class Chunks implements Iterator<RowSink> {
    private static final int CELLS = 1 << 21;
    private static final int BLOCK = 1024;

    private final Iterator<Row> rows;
    private final Supplier<RowSink> sinks;
    private final int size;
    private long next;

    /** The number of the first row is for messages. */
    Chunks(Iterator<Row> rows, Supplier<RowSink> sinks, int columns, long first) {
        this.rows = rows;
        this.sinks = sinks;
        size = BLOCK * Math.max(4, CELLS / BLOCK / columns);
        next = first;
    }

    @Override
    public boolean hasNext() {
        return rows.hasNext();
    }

    @Override
    public RowSink next() {
        RowSink sink = sinks.get();
        for (int row = 0; row < size && rows.hasNext(); row++) {
            sink.add(next++, rows.next());
        }
        return sink;
    }
}
