package org.counterweight.engine.diagnose;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Provenance;
import org.counterweight.engine.sample.SampleTask;

/** Names the terms that were dropped. */
final class AliasedTerms extends BuiltInCheck {
    AliasedTerms() {
        super("aliased-terms", "Terms were dropped as constant or dependent.");
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        // What the basis added, or a group made constant, is not the user's doing.
        Provenance call = review.provenance();
        Set<String> given = Stream.concat(
                        call.columns().values().stream().flatMap(List::stream),
                        call.options().values().stream().flatMap(text -> Option.split(text).stream()))
                .collect(Collectors.toCollection(HashSet::new));
        // A column that a procedure splits the rows by is constant within each part, and rightly so.
        ((SampleTask) review.task())
                .splitters()
                .forEach(column -> given.removeAll(List.of(column, "factor(" + column + ")")));
        List<String> names = review.fit().terms().values().stream()
                .flatMap(terms -> terms.aliased().stream()
                        .filter(name -> !terms.design().names().contains(name)))
                .filter(name -> given.stream()
                        .anyMatch(column -> name.equals(column)
                                || name.equals(column + " (missing)")
                                || (name.startsWith(column + "=") && !name.contains(":"))))
                .distinct()
                .toList();
        return () -> warn(Optional.of(names)
                .filter(dropped -> !dropped.isEmpty())
                .map(dropped -> "Dropped as constant or determined by earlier terms: " + Phrases.list(dropped)
                        + ". The estimate is the same without them."));
    }
}
