package org.counterweight.core;

import java.util.List;
import java.util.stream.Stream;

/**
 * A reason to doubt a result.
 *
 * @param code a stable name for programs, such as {@code weak-compliance}
 * @param message what was found and what to do about it
 * @param remedies changes to the call. In a result, they are those that the engine would accept, and the message ends with them
 */
public record Warning(String code, String message, List<Remedy> remedies) {
    public Warning {
        remedies = List.copyOf(remedies);
    }

    public Warning(String code, String message) {
        this(code, message, List.of());
    }

    public Warning with(Remedy... more) {
        return new Warning(
                code, message, Stream.concat(remedies.stream(), Stream.of(more)).toList());
    }
}
