package org.counterweight.engine.parts;

import java.io.Serializable;
import java.util.Optional;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;

/** Computes an estimate's row details wherever the rows are. A row's details depend on that row alone. */
public interface Annotator extends Serializable {
    /** Returns the table that {@link Estimate#rowDetails} describes, for any rows of the source. */
    Table details(Table rows);

    /** What the engine's estimates also are. */
    interface Holder {
        Optional<Annotator> annotator();
    }

    /** Returns the annotator of an estimate whose analysis asked for row details. */
    static Annotator of(Estimate estimate) {
        return ((Holder) estimate).annotator().orElseThrow();
    }
}
