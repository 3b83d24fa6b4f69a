package org.counterweight.spark.internal;

import java.util.Iterator;
import java.util.function.Supplier;
import org.apache.spark.sql.Row;

/** Cuts a partition's rows into chunks, one at a time, so that a task never needs a whole partition in memory. */
final class Chunks<S extends Chunks.Sink> implements Iterator<S> {
    /** Collects rows. A row's number, from 0, is for messages. */
    interface Sink {
        void add(long number, Row row);
    }

    private static final int CELLS = 1 << 21;
    private static final int BLOCK = 1024;

    private final Iterator<Row> rows;
    private final Supplier<S> sinks;
    private final int size;
    private long next;

    /** The number of the first row is for messages. */
    Chunks(Iterator<Row> rows, Supplier<S> sinks, int columns, long first) {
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
    public S next() {
        S sink = sinks.get();
        for (int row = 0; row < size && rows.hasNext(); row++) {
            sink.add(next++, rows.next());
        }
        return sink;
    }
}
