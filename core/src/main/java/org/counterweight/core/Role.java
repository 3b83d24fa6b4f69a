package org.counterweight.core;

import java.util.Locale;

/**
 * A part that columns play in some analyses.
 *
 * @deprecated {@link Input} declares these parts and any other.
 */
@Deprecated
public enum Role {
    COVARIATES,
    INSTRUMENT,
    TREATMENT_PROXIES,
    OUTCOME_PROXIES;

    /** Returns the name of the role's flag, without dashes in front. */
    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns the declaration that this role stands for. */
    public Input input() {
        return switch (this) {
            case COVARIATES -> Input.COVARIATES;
            case INSTRUMENT -> Input.INSTRUMENT;
            case TREATMENT_PROXIES -> Input.TREATMENT_PROXIES;
            case OUTCOME_PROXIES -> Input.OUTCOME_PROXIES;
        };
    }
}
