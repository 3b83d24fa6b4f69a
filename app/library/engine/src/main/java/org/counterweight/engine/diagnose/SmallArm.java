package org.counterweight.engine.diagnose;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.rows.Summary;
import org.counterweight.engine.balance.BalanceCheck;

/** A few rows cannot tell their own variance, and their mean is not yet normal. */
final class SmallArm extends BuiltInCheck {
    private static final double SMALL = 10;

    SmallArm() {
        super("small-arm", "An arm has an effective size under ten.");
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        // For each arm, the sampling weight and then the final one, if that is another.
        Map<Arm, Supplier<List<Summary>>> weights = new LinkedHashMap<>();
        Expr sampling = review.task().sample().weight();
        if (review.splits().isEmpty()) {
            weights.put(arms(review).get(0), review.batch().summarise(Expr.one(), List.of(sampling)));
        }
        // An estimator that takes its sides from its slopes does not compare these arms as they stand.
        for (Arms arms : review.fit().hasSidesBySlope() ? List.<Arms>of() : review.splits()) {
            Stream<Expr> own = review
                    .fit()
                    .weighting()
                    .filter(weighting -> weighting.arms().equals(arms))
                    .map(weighting ->
                            review.fit().solution().bind(weighting.weight()).times(sampling))
                    .stream();
            List<Expr> both = Stream.concat(Stream.of(sampling), own).toList();
            arms.all().forEach(arm -> weights.put(arm, review.batch().summarise(arm.indicator(), both)));
        }
        return () -> {
            // Where the estimator's own weights are the cause, that has its own warning and another remedy.
            boolean extreme = review.balance().stream()
                    .flatMap(balance -> balance.arms().stream())
                    .anyMatch(WeightsCheck::isExtreme);
            return warn(weights.entrySet().stream()
                    .flatMap(arm -> {
                        List<Summary> spreads = arm.getValue().get();
                        return finding(
                                arm.getKey(),
                                BalanceCheck.effectiveSize(arm.getKey(), spreads.get(extreme ? 0 : spreads.size() - 1)))
                                .stream();
                    })
                    .findFirst());
        };
    }

    private static Optional<String> finding(Arm arm, double size) {
        return size < SMALL - 1e-9
                ? Optional.of(
                        Phrases.sentence(arm.description()) + " number " + Phrases.count(arm.rows())
                                + (size < (double) arm.rows() - 0.05
                                        ? ", and count as " + Phrases.number(size) + " after weighting"
                                        : "")
                                + ". With under ten, the interval is too short and the p-value too small. Use a permutation test, or more data.")
                : Optional.empty();
    }
}
