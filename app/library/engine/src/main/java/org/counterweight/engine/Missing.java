package org.counterweight.engine;

import java.util.Locale;

/** What to do with a missing value. A row without its treatment, instrument, weight or label is never used. */
public enum Missing {
    /** Leave out each row that lacks a value. */
    DROP,
    /** Replace a covariate's missing number by its unweighted mean and add an indicator; make missing text a level. */
    INDICATOR,
    /** Refuse a table with missing values. */
    FAIL,
    /**
     * Weight the complete rows to stand for those that lack the outcome, a covariate or a proxy. A row that lacks anything else is left out. This is the
     * default, unless the analysis names an estimator whose terms are fixed.
     */
    WEIGHT;

    /** Returns the name on the command line and in JSON. */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
