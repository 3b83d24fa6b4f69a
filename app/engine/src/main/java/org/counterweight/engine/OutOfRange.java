package org.counterweight.engine;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.model.Covariate;

/** No average of differences in an outcome can exceed its range. */
final class OutOfRange extends BuiltInCheck {
    OutOfRange() {
        super("out-of-range", "The effect exceeds the outcome's range.");
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        Covariate outcome = review.task().outcome();
        double range = outcome.summary().max() - outcome.summary().min();
        return () -> warn(Optional.of(review.fit().estimate())
                .filter(effect -> Math.abs(effect) > range * (1 + 1e-9))
                .map(effect -> "The estimate, " + Phrases.number(effect) + ", exceeds the whole range of "
                        + Phrases.quote(outcome.name())
                        + ", which is " + Phrases.number(range)
                        + ". No average effect is that large, so do not use it. Try fewer terms or another estimand."));
    }
}
