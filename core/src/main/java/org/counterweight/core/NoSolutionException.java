package org.counterweight.core;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The equations have no solution on these data, or the solver did not reach one. The exit status is 3. */
public final class NoSolutionException extends CounterweightException {
    private final @Nullable String arm;
    private final List<String> terms;
    private final @Nullable String warning;

    public NoSolutionException(String message) {
        this(message, null, List.of(), List.of(), null);
    }

    private NoSolutionException(
            String message, @Nullable String arm, List<String> terms, List<Remedy> remedies, @Nullable String warning) {
        super(message, null, remedies);
        this.warning = warning;
        this.arm = arm;
        this.terms = terms;
    }

    /** Returns this failure with the arm at fault, written as {@code column = level}. */
    public NoSolutionException withArm(String name) {
        return new NoSolutionException(getMessage(), name, terms, remedies(), warning);
    }

    /** Returns this failure with the terms at fault. */
    public NoSolutionException withTerms(List<String> names) {
        return new NoSolutionException(getMessage(), arm, List.copyOf(names), remedies(), warning);
    }

    public Optional<String> arm() {
        return Optional.ofNullable(arm);
    }

    public List<String> terms() {
        return terms;
    }

    public NoSolutionException with(Remedy... more) {
        return restated(
                getMessage(),
                Stream.concat(remedies().stream(), Stream.of(more)).toList());
    }

    /** Returns this failure as the extreme of the warning with this code, whose remedies it then shares. */
    public NoSolutionException asExtremeOf(String code) {
        return new NoSolutionException(getMessage(), arm, terms, remedies(), code);
    }

    public Optional<String> extremeOf() {
        return Optional.ofNullable(warning);
    }

    @Override
    public NoSolutionException restated(String message, List<Remedy> others) {
        return new NoSolutionException(message, arm, terms, others, warning);
    }
}
