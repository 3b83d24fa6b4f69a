package org.counterweight.engine;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A formula of a table's columns, as a user wrote it. */
sealed interface Term extends Serializable {
    record Name(String column) implements Term {}

    record Literal(double value) implements Term {}

    record Text(String value) implements Term {}

    /** An operator or a function, with its arguments. */
    record Call(String function, List<Term> arguments) implements Term {
        static Call is(Term term, String level) {
            return new Call("==", List.of(term, new Text(level)));
        }

        /** Returns the quoted text, if this compares something with one. */
        Optional<String> level() {
            return (function.equals("==") || function.equals("!=")) && arguments.get(1) instanceof Text text
                    ? Optional.of(text.value)
                    : Optional.empty();
        }
    }

    default Stream<String> columns() {
        if (this instanceof Call call) {
            return call.arguments.stream().flatMap(Term::columns);
        }
        return this instanceof Name name ? Stream.of(name.column) : Stream.empty();
    }
}
