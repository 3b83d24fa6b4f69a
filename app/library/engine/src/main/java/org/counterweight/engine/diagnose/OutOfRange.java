package org.counterweight.engine.diagnose;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.model.Covariate;

/** No average difference between arms can exceed the outcome's range. A slope, a ratio or a level can. */
final class OutOfRange extends BuiltInCheck {
    OutOfRange() {
        super("out-of-range", "The effect exceeds the outcome's range.");
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        Covariate outcome = table(review).outcome();
        double range = outcome.summary().max() - outcome.summary().min();
        boolean contrast = review.provenance().measure().isEmpty()
                && review.provenance().scale() == Scale.DIFFERENCE
                && review.provenance().quantity() instanceof Estimand
                && review.task().arms(Input.TREATMENT).isPresent();
        return () -> warn(Optional.of(review.fit().estimate())
                .filter(effect -> contrast)
                .filter(effect -> Math.abs(effect) > range * (1 + 1e-9))
                .map(effect -> "The estimate, " + Phrases.number(effect) + ", exceeds the whole range of "
                        + Phrases.quote(outcome.name())
                        + ", which is " + Phrases.number(range)
                        + ". No average effect is that large, so do not use it. Try fewer terms or another estimand."));
    }
}
