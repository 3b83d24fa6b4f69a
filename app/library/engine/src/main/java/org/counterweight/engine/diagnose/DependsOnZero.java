package org.counterweight.engine.diagnose;

import java.util.List;
import java.util.function.Supplier;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;

/** Warns of a fit that {@linkplain Fit#withDependenceOnZero says so} when the outcome is far from zero. */
final class DependsOnZero extends BuiltInCheck {
    DependsOnZero() {
        super("depends-on-zero", "The estimate moves with the outcome's zero, which is far from its mean.");
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        Covariate outcome = review.task().outcome();
        double distance = Math.abs(outcome.summary().mean()) / outcome.summary().deviation();
        return () -> warn(review.fit()
                .dependenceOnZero()
                .filter(remedy -> distance > 2)
                .map(remedy -> "This estimate changes when a constant is added to the outcome, and the mean of "
                        + Phrases.quote(outcome.name()) + " is " + Phrases.number(distance)
                        + " standard deviations from zero, which adds noise and may add bias."
                        + (remedy.isEmpty() ? "" : " " + remedy)));
    }
}
