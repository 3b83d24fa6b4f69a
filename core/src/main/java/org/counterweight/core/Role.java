package org.counterweight.core;

import java.util.Locale;

/** A part that columns play in some analyses. Every analysis also has an outcome and a treatment. */
public enum Role {
    COVARIATES,
    INSTRUMENT,
    TREATMENT_PROXIES,
    OUTCOME_PROXIES;

    /** Returns the name of the role's flag, without dashes in front. */
    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
