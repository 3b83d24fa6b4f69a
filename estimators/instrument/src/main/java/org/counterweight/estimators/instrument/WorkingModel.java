package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.List;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.StandardOptions;

/** The parametric models of Wang and Tchetgen Tchetgen. Each takes the covariates' terms, unless it is given its own. */
enum WorkingModel {
    INSTRUMENT("instrument", "the instrument's propensity"),
    COMPLIANCE("compliance", "compliance"),
    EFFECT("effect", "the effect"),
    TREATMENT_BASELINE("treatment-baseline", "the treatment's log odds product"),
    OUTCOME_BASELINE("outcome-baseline", "the outcome's log odds product, or its baseline if it is unbounded");

    private final String part;
    private final String subject;

    WorkingModel(String part, String subject) {
        this.part = part;
        this.subject = subject;
    }

    String part() {
        return part;
    }

    Option<List<String>> option() {
        return Option.terms(part + "-terms", "The covariates for " + subject + ".");
    }

    static List<Option<?>> options(WorkingModel... models) {
        return StandardOptions.termsAnd(
                Arrays.stream(models).map(WorkingModel::option).toArray(Option<?>[]::new));
    }
}
