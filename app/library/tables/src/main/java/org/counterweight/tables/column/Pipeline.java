package org.counterweight.tables.column;

import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Parts;

/**
 * A table on its way to becoming a sample.
 *
 * @param steps lead from any rows of the source to these
 */
public record Pipeline(Parts parts, Change steps) {
    public static Pipeline of(Parts source) {
        return new Pipeline(source, part -> part);
    }

    public Pipeline then(Change change) {
        return new Pipeline(parts.map(change), steps.andThen(change));
    }
}
