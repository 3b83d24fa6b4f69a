package org.counterweight.engine;

import java.util.List;
import java.util.stream.Stream;

/** A formula of a table's columns, as a user wrote it. */
sealed interface Term {
    record Name(String column) implements Term {}

    record Literal(double value) implements Term {}

    record Text(String value) implements Term {}

    /** An operator or a function, with its arguments. */
    record Call(String function, List<Term> arguments) implements Term {}

    default Stream<String> columns() {
        if (this instanceof Call call) {
            return call.arguments.stream().flatMap(Term::columns);
        }
        return this instanceof Name name ? Stream.of(name.column) : Stream.empty();
    }
}
