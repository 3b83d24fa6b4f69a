package org.counterweight.core;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A change to a call that may cure a warning or a failure. Propose any that might help: the engine offers only those that it would accept, and
 * words them for whoever called it.
 *
 * @param flags the values to give, by flag's name without its hyphens
 * @param without the flags to leave out
 * @param purpose completes "which", as in "keeps to the rows where the arms overlap". It is empty if the message already gives this advice
 */
public record Remedy(Map<String, String> flags, List<String> without, String purpose) implements Serializable {
    public Remedy {
        flags = Collections.unmodifiableMap(new LinkedHashMap<>(flags));
        without = List.copyOf(without);
    }

    public static Remedy of(String flag, String value, String purpose) {
        return new Remedy(Map.of(flag, value), List.of(), purpose);
    }

    /** Returns the remedy of a message that says to leave a flag out. */
    public static Remedy leavingOut(String flag) {
        return new Remedy(Map.of(), List.of(flag), "");
    }

    public Remedy and(String flag, String value) {
        Map<String, String> more = new LinkedHashMap<>(flags);
        more.put(flag, value);
        return new Remedy(more, without, purpose);
    }

    public Remedy andWithout(String flag) {
        return new Remedy(
                flags,
                Stream.concat(without.stream(), Stream.of(flag)).distinct().toList(),
                purpose);
    }
}
