package org.counterweight.estimators.stages;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.spi.Diagnostic;

/**
 * Finds how much of the target has almost no chance of being in an arm that must stand for it. Chances are judged against that
 * arm's share, so that a rare treatment is not poor overlap in itself. Without a fitted propensity, the weights imply one.
 */
public final class PoorOverlap extends NamedProvider implements Diagnostic {
    /** A chance under this part of its arm's share is near zero: under 0.05 when the arms are equal. */
    private static final double NEAR_ZERO = 0.1;

    private static final double PILE = 0.05;

    /** Weights show the pile only through a few heavy rows, so they must show more. */
    private static final double IMPLIED_PILE = 0.2;

    public PoorOverlap() {
        super("poor-overlap", "Propensities pile up near 0 or 1.");
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        Fit fit = review.fit();
        Optional<Weighting> weighting = fit.weighting()
                .filter(found -> found.arms().all().size() == 2
                        && review.task().arms(Input.TREATMENT).equals(Optional.of(found.arms())));
        if (weighting.isEmpty()
                || review.provenance().quantity() == Estimand.ATO
                || review.task().inputs().contains(Input.TREATMENT_PROXIES)) {
            return List::of;
        }
        Weighting weights = weighting.get();
        List<Arm> reweighted = weights.arms().all().stream()
                .filter(arm -> !weights.focal().equals(Optional.of(arm)))
                .toList();
        Expr fitted = fit.fitted().get("propensity");
        double rows = (double) review.task().sample().size();
        Batch.Total target = review.batch().sum(weights.target());
        Expr pile = Expr.zero();
        for (Arm arm : reweighted) {
            double share = (double) arm.rows() / rows;
            if (fitted != null) {
                Expr own = arm.equals(weights.arms().treated()) ? fitted : fitted.complement();
                pile = pile.plus(Expr.constant(NEAR_ZERO * share).exceeds(own).when(weights.target()));
            } else {
                // A weight is 1 / p, or the odds against its arm when the other arm is the target.
                Expr weight = weights.in(arm);
                pile = pile.plus(weight.when(weight.exceeds(
                        Expr.constant(1 / (NEAR_ZERO * share) - (weights.focal().isPresent() ? 1 : 0)))));
            }
        }
        Batch.Total piled = review.batch().sum(fit.solution().bind(pile));
        return () -> {
            double share = piled.scalar() / target.scalar();
            return share < (fitted == null ? IMPLIED_PILE : PILE)
                    ? List.of()
                    : List.of(
                            new Warning(
                                    id(),
                                    (fitted == null ? "The weights imply that the propensity" : "The propensity")
                                            + " is near 0 or 1 in about " + Phrases.percent(Math.min(1, share))
                                            + " of the target, for which one arm has almost no counterparts. The estimate leans on a few rows there, and its interval may be too short."));
        };
    }
}
