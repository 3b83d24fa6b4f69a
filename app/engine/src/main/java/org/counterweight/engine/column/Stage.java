package org.counterweight.engine.column;

import org.counterweight.engine.parts.Change;
import org.counterweight.engine.parts.Parts;

/**
 * A table on its way to becoming a sample.
 *
 * @param steps lead from any rows of the source to these
 */
public record Stage(Parts parts, Change steps) {
    public static Stage of(Parts source) {
        return new Stage(source, part -> part);
    }

    public Stage then(Change change) {
        return new Stage(parts.map(change), steps.andThen(change));
    }
}
