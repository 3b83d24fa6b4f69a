package org.counterweight.tables.parts;

import java.util.List;
import org.counterweight.core.Warning;
import org.counterweight.core.internal.ColumnWriter;

/** A table in this process. Changes mostly share its columns, and there is nothing to give up. */
record LocalParts(Part shape, List<Warning> warnings) implements Parts {
    @Override
    public boolean isLocal() {
        return true;
    }

    @Override
    public <T> T reduce(Job<T> job) {
        return job.summary().apply(shape);
    }

    @Override
    public Parts map(Change change) {
        return new LocalParts(change.apply(shape), warnings);
    }

    @Override
    public Parts kept() {
        return this;
    }

    @Override
    public Parts keptInOrderOf(List<String> columns) {
        if (columns.size() == 1 && shape.isGroupedBy(columns.get(0))) {
            return this;
        }
        Parts sorted = this;
        for (int position = columns.size() - 1; position >= 0; position--) {
            String column = columns.get(position);
            sorted = sorted.map(part -> part.sortedBy(column));
        }
        // Passes would otherwise jump about the table for every row, so a copy in order repays itself, where there is
        // room.
        boolean room = !ColumnWriter.shouldSpill(
                3L * shape.rows().length * (shape.names().size() + 1));
        return room ? sorted.map(Part::compacted) : sorted;
    }

    @Override
    public void close() {}
}
