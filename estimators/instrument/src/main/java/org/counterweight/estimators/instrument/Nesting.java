package org.counterweight.estimators.instrument;

import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;

/** Relates sets of terms from one sieve, in which a term is known by its name. */
final class Nesting {
    private Nesting() {}

    /** Returns the first terms followed by those of the second that they lack, or the very same object if they lack none. */
    static Terms union(Task task, Terms first, Terms second) {
        Set<String> known = new HashSet<>(first.design().names());
        known.addAll(first.aliased());
        Design more = second.design()
                .select(j -> !known.contains(second.design().names().get(j)));
        if (more.size() == 0) {
            return first;
        }
        boolean nested = new HashSet<>(second.design().names())
                .containsAll(first.design().names());
        String description = nested ? second.description() : first.description() + " and " + second.description();
        Design joined = nested
                        && second.design()
                                .names()
                                .subList(0, first.size())
                                .equals(first.design().names())
                ? second.design()
                : task.sieve()
                        .independent(description, first.design().with(more))
                        .design();
        return new Terms(
                description,
                joined,
                Stream.concat(first.aliased().stream(), second.aliased().stream())
                        .distinct()
                        .toList());
    }
}
