package org.counterweight.cells;

import java.io.Serializable;

/**
 * How a column is read.
 *
 * @param type what its values are
 * @param mark its decimal mark
 * @param spelled whether its numbers or dates keep their spelling
 * @param monthFirst whether 01/02/2020 is in January
 */
public record Reading(Type type, Mark mark, boolean spelled, boolean monthFirst) implements Serializable {
    public Reading(Type type, Mark mark, boolean spelled) {
        this(type, mark, spelled, false);
    }

    /** What a column's values are. */
    public enum Type {
        NUMBERS,
        DATES,
        TEXT
    }

    /** A decimal mark. */
    public enum Mark {
        POINT,
        COMMA,
        UNKNOWN
    }
}
