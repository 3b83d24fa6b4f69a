package org.counterweight.core;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The call is wrong or the input is unusable. The command line exits with status 2. */
public final class InputException extends CounterweightException {
    public InputException(String message) {
        super(message, null, List.of());
    }

    public InputException(String message, Throwable cause) {
        super(message, cause, List.of());
    }

    private InputException(String message, @Nullable Throwable cause, List<Remedy> remedies) {
        super(message, cause, remedies);
    }

    public InputException with(Remedy... more) {
        return restated(
                getMessage(),
                Stream.concat(remedies().stream(), Stream.of(more)).toList());
    }

    @Override
    public InputException restated(String message, List<Remedy> others) {
        return new InputException(message, getCause(), others);
    }
}
