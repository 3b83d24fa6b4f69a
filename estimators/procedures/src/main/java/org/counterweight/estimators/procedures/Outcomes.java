package org.counterweight.estimators.procedures;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.spi.Procedure;

/** Estimates the effect on each outcome that a call lists, in the rows that have it. Only the first one's failure ends the call. */
public final class Outcomes extends NamedProvider implements Procedure {
    public Outcomes() {
        super(
                "several-outcomes",
                "Estimates the effect on each outcome that --outcome lists.",
                Option.flag("each-outcome", "Take the outcome as a list.").unlisted());
    }

    @Override
    public int order() {
        return 10;
    }

    @Override
    public Answer answer(Question question) {
        Map<String, Attempt> attempts = new LinkedHashMap<>();
        for (String outcome : question.outcomes()) {
            Supplier<Estimate> estimate =
                    () -> question.about(outcome).answer().whole().orElseThrow().orThrow();
            attempts.put(outcome, attempts.isEmpty() ? new Attempt.Success(estimate.get()) : Attempt.of(estimate));
        }
        return new Answer(attempts.values().stream().findFirst(), attempts, Optional.empty());
    }
}
