package org.counterweight.core;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The equations have no solution on these data, or the solver did not reach one. The exit status is 3. */
public final class NoSolutionException extends CounterweightException {
    private final @Nullable String arm;
    private final List<String> terms;

    public NoSolutionException(String message) {
        this(message, null, List.of());
    }

    private NoSolutionException(String message, @Nullable String arm, List<String> terms) {
        super(message, null);
        this.arm = arm;
        this.terms = terms;
    }

    /** Returns this failure with the arm at fault, written as {@code column = level}. */
    public NoSolutionException withArm(String name) {
        return new NoSolutionException(getMessage(), name, terms);
    }

    /** Returns this failure with the terms at fault. */
    public NoSolutionException withTerms(List<String> names) {
        return new NoSolutionException(getMessage(), arm, List.copyOf(names));
    }

    public Optional<String> arm() {
        return Optional.ofNullable(arm);
    }

    public List<String> terms() {
        return terms;
    }
}
