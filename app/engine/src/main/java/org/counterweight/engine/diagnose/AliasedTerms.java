package org.counterweight.engine.diagnose;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;

/** Names the terms that were dropped. */
final class AliasedTerms extends BuiltInCheck {
    AliasedTerms() {
        super("aliased-terms", "Terms were dropped as constant or dependent.");
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        List<String> names = review.fit().terms().values().stream()
                .flatMap(terms -> terms.aliased().stream())
                .distinct()
                .toList();
        return () -> warn(Optional.of(names)
                .filter(dropped -> !dropped.isEmpty())
                .map(dropped -> "Dropped as constant or determined by earlier terms: " + Phrases.list(dropped)
                        + ". The estimate is the same without them."));
    }
}
