package org.counterweight.engine;

import org.counterweight.engine.parts.Change;
import org.counterweight.engine.parts.Parts;

/**
 * A table on its way to becoming a sample.
 *
 * @param steps lead from any rows of the source to these
 */
record Stage(Parts parts, Change steps) {
    static Stage of(Parts source) {
        return new Stage(source, part -> part);
    }

    Stage then(Change change) {
        return new Stage(parts.map(change), steps.andThen(change));
    }
}
