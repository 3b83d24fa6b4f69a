package org.counterweight.core;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A failure that the user can act on. Its message names the cause, the place and the way out. */
@SuppressWarnings("serial") // The list is the JDK's, which can be serialised.
public abstract sealed class CounterweightException extends RuntimeException
        permits InputException, NoSolutionException {
    private final List<Remedy> remedies;

    CounterweightException(String message, @Nullable Throwable cause, List<Remedy> remedies) {
        super(message, cause);
        this.remedies = List.copyOf(remedies);
    }

    @Override
    public final String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }

    /** Returns changes to the call. From the engine, they are those that it would accept, and the message ends with them. */
    public final List<Remedy> remedies() {
        return remedies;
    }

    /** Returns the same failure with another message and other remedies. */
    public abstract CounterweightException restated(String message, List<Remedy> others);
}
