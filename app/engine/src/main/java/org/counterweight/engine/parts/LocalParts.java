package org.counterweight.engine.parts;

import java.util.List;
import org.counterweight.core.Warning;

/** A table in this process. Changes share its columns, so there is nothing to keep or give up. */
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
        Parts sorted = this;
        for (int position = columns.size() - 1; position >= 0; position--) {
            String column = columns.get(position);
            sorted = sorted.map(part -> part.sortedBy(column));
        }
        return sorted;
    }

    @Override
    public void close() {}
}
