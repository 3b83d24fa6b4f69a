package org.counterweight.engine.diagnose;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.Warning;
import org.counterweight.core.spi.Diagnostic;

/** Stands in for the check of the terms where its module is absent, so that no warning is not taken for a pass. */
final class UncheckedTerms extends BuiltInCheck {
    /** The id of the diagnostic that looks for what the terms miss. */
    static final String CHECK = "terms-too-simple";

    UncheckedTerms() {
        super("terms-not-checked", "Nothing looked for what the terms miss.");
    }

    @Override
    public Supplier<List<Warning>> check(Diagnostic.Review review) {
        return () ->
                warn(Optional.of("The terms were not checked for what they miss, as the module that raises " + CHECK
                                + " is not installed. If the outcome follows the covariates in other ways, the estimate is biased and nothing"
                                + " here would show it. Add counterweight-learners to check.")
                        .filter(message -> review.restsOnTerms()));
    }
}
