package org.counterweight.core;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A failure that the user can act on. Its message names the cause, the place and the way out. */
public abstract sealed class CounterweightException extends RuntimeException
        permits InputException, NoSolutionException {
    CounterweightException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }

    @Override
    public final String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }
}
