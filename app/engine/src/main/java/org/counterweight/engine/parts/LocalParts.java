package org.counterweight.engine.parts;

/** A table in this process. Changes share its columns, so there is nothing to keep or give up. */
record LocalParts(Part shape) implements Parts {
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
        return new LocalParts(change.apply(shape));
    }

    @Override
    public Parts kept() {
        return this;
    }

    @Override
    public Parts keptInOrderOf(String column) {
        return map(part -> part.sortedBy(column));
    }

    @Override
    public void close() {}
}
