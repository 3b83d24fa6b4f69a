package org.counterweight.core;

/** The call is wrong or the input is unusable. The command line exits with status 2. */
public final class InputException extends CounterweightException {
    public InputException(String message) {
        super(message, null);
    }

    public InputException(String message, Throwable cause) {
        super(message, cause);
    }
}
