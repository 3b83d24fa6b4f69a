package org.counterweight.cells;

import org.counterweight.core.spi.TableReader;

/** What an analysis does with a column. */
public enum Use {
    /** It computes on the values, or takes text as categories. */
    VALUES,
    /** It only tells rows apart, so their spelling counts. */
    LABELS,
    /** It does both. */
    BOTH,
    /** It is not known yet, as the whole table is being read. */
    UNKNOWN;

    public static Use of(TableReader.Request request, String column) {
        return request.isLabel(column)
                ? LABELS
                : request.keepsSpelling(column) ? BOTH : request.wantsAll() ? UNKNOWN : VALUES;
    }

    public boolean needsSpelling() {
        return this == LABELS || this == BOTH;
    }
}
