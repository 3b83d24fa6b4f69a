package org.counterweight.engine.plan;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.Remedy;

/** Puts messages and their remedies in the caller's syntax. */
public record Wording(UnaryOperator<String> flags, Function<Remedy, String> change) {
    /** Returns a message followed by a sentence for each remedy that it does not give itself. */
    public String of(String message, List<Remedy> remedies) {
        StringBuilder text = new StringBuilder(flags.apply(message));
        String opening = " Try ";
        for (Remedy remedy : remedies) {
            if (!remedy.purpose().isEmpty()) {
                text.append(opening)
                        .append(change.apply(remedy))
                        .append(", which ")
                        .append(remedy.purpose())
                        .append('.');
                opening = " Or try ";
            }
        }
        return text.toString();
    }

    /** Does some work that has no call to change, and words its failure. */
    public <T> T around(Supplier<T> work) {
        try {
            return work.get();
        } catch (CounterweightException failure) {
            throw failure.restated(of(failure.getMessage(), List.of()), List.of());
        }
    }
}
