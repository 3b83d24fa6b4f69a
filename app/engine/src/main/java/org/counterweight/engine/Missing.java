package org.counterweight.engine;

import java.util.Locale;

/** What to do with a missing value. A row without its outcome, treatment, instrument, weight or label is never used. */
public enum Missing {
    /** Leave out each row that lacks a value. */
    DROP,
    /** Replace a covariate's missing number by its unweighted mean and add an indicator; make missing text a level. */
    INDICATOR,
    /** Refuse a table with missing values. */
    FAIL,
    /** Weight the rows that have an outcome to stand for those that lack it. A row that lacks anything else is left out. */
    WEIGHT;

    /** Returns the name on the command line and in JSON. */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
