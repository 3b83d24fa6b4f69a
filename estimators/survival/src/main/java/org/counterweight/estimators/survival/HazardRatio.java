package org.counterweight.estimators.survival;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.result.Inference;

/** Cox's hazard ratio of weighted arms, with a test that it is the same for the earlier and the later half of the events. */
final class HazardRatio {
    private static final double SIGNIFICANT = 0.01;

    private HazardRatio() {}

    static Fit of(Fit weighted, Weighting weighting, Cox cox, double horizon) {
        Expr values = cox.logRatio(weighting.arms(), -1, horizon)
                .orElseThrow(
                        () -> new NoSolutionException(
                                "One arm has no event while the other is still followed, so the hazard ratio is 0 or infinite. Use --summary risk with a --horizon."));
        Parameter logRatio = Parameter.scalar("log hazard ratio");
        Equations overall = Equations.mean(logRatio, values, weighting.weight());

        double middle = cox.medianEvent(horizon);
        Optional<Expr> earlier = cox.logRatio(weighting.arms(), -1, middle);
        Optional<Expr> later = cox.logRatio(weighting.arms(), middle, horizon);
        if (earlier.isEmpty() || later.isEmpty()) {
            return weighted.resummarised(
                    weighted.solution().then(overall), logRatio.index().exp());
        }
        Parameter first = Parameter.scalar("earlier log hazard ratio");
        Parameter second = Parameter.scalar("later log hazard ratio");
        Solution halves = weighted.solution()
                .then(overall.and(Equations.mean(first, earlier.get(), weighting.weight()))
                        .and(Equations.mean(second, later.get(), weighting.weight())));
        Fit fit = weighted.resummarised(halves, logRatio.index().exp());
        Expr change = second.index().minus(first.index());
        double pValue = Inference.normal(halves.value(change), halves.covariance(List.of(change)))
                .pValue();
        return pValue < SIGNIFICANT
                ? fit.withWarning(
                        new Warning(
                                "hazards-not-proportional",
                                "The hazard ratio is " + Phrases.number(Math.exp(halves.value(first.index())))
                                        + " up to time " + Phrases.number(middle) + " and "
                                        + Phrases.number(Math.exp(halves.value(second.index())))
                                        + " after it. One ratio is then an average that depends on how long the rows were followed. Prefer --summary risk or restricted-mean, with a --horizon."))
                : fit;
    }
}
