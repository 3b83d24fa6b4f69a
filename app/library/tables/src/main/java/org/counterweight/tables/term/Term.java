package org.counterweight.tables.term;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A formula of a table's columns, as a user wrote it. */
public sealed interface Term extends Serializable {
    /** How a list of terms names the constant. */
    String CONSTANT = "1";

    record Name(String column) implements Term {}

    record Literal(double value) implements Term {}

    record Text(String value) implements Term {}

    /** A date, in days since the start of 1970. */
    record Date(double days) implements Term {}

    /** Collects the columns whose values terms compute on, and those whose spelling they need. */
    record Uses(Set<String> computed, Set<String> spelled) {
        public void addValue(Term term) {
            if (term instanceof Name name) {
                computed.add(name.column);
            } else if (term instanceof Call call && call.function.equals("factor")) {
                addLabel(call.arguments.get(0));
            } else if (term instanceof Call call) {
                call.level().ifPresent(level -> addLabel(call.arguments.get(0)));
                call.arguments.forEach(this::addValue);
            }
        }

        public void addLabel(Term term) {
            for (Term part : term.crossed()) {
                if (part instanceof Name name) {
                    spelled.add(name.column);
                } else {
                    addValue(part);
                }
            }
        }
    }

    /** Returns the parts of {@code a:b:c}, which means their combinations wherever labels are wanted, or else this term. */
    default List<Term> crossed() {
        return this instanceof Call call && call.function.equals(":")
                ? call.arguments.stream()
                        .flatMap(part -> part.crossed().stream())
                        .toList()
                : List.of(this);
    }

    /** An operator or a function, with its arguments. */
    record Call(String function, List<Term> arguments) implements Term {
        static Call is(Term term, String level) {
            return new Call("==", List.of(term, new Text(level)));
        }

        boolean isComparison() {
            return Set.of("<", "<=", ">", ">=", "==", "!=").contains(function);
        }

        /** Returns the quoted text, if this compares something with one. */
        Optional<String> level() {
            return (function.equals("==") || function.equals("!=")) && arguments.get(1) instanceof Text text
                    ? Optional.of(text.value)
                    : Optional.empty();
        }
    }

    /** Returns the same term of columns with other names. */
    default Term renamed(UnaryOperator<String> names) {
        if (this instanceof Call call) {
            return new Call(
                    call.function,
                    call.arguments.stream().map(part -> part.renamed(names)).toList());
        }
        return this instanceof Name name ? new Name(names.apply(name.column)) : this;
    }

    default Stream<String> columns() {
        if (this instanceof Call call) {
            return call.arguments.stream().flatMap(Term::columns);
        }
        return this instanceof Name name ? Stream.of(name.column) : Stream.empty();
    }
}
