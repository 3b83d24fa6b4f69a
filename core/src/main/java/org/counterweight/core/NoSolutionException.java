package org.counterweight.core;

/** The equations have no solution on these data, or the solver did not reach one. The exit status is 3. */
public final class NoSolutionException extends CounterweightException {
    public NoSolutionException(String message) {
        super(message, null);
    }
}
