package org.counterweight.engine.diagnose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.result.Balance;
import org.counterweight.core.rows.Batch;
import org.counterweight.engine.balance.BalanceCheck;

/** Judges the balance that a fit's weights achieve. */
final class WeightsCheck extends BuiltInCheck {
    /** Weights are extreme if they keep less than this share of an arm's effective size, ... */
    private static final double KEPT_SIZE = 0.1;
    /** ... or if one row, with ten times the mean weight or more, carries this share of its arm. */
    private static final double ONE_ROW = 0.1;

    WeightsCheck() {
        super("weights", "The weights are extreme or negative, or leave the arms unbalanced.");
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        Supplier<List<Warning>> unused = unusedLevels(review);
        return () -> Stream.concat(
                        review.balance().map(WeightsCheck::warnings).orElse(List.of()).stream(), unused.get().stream())
                .toList();
    }

    /** An arm that is weighted to match another has no use for its rows at a level that the other lacks. */
    private static Supplier<List<Warning>> unusedLevels(Review review) {
        Optional<Weighting> weighting =
                review.fit().weighting().filter(weights -> weights.focal().isPresent());
        List<Covariate> levels = review.task().allCovariates().stream()
                .filter(level -> level.isIndicator() && !level.summary().isConstant())
                .toList();
        if (weighting.isEmpty() || levels.isEmpty()) {
            return List::of;
        }
        Design design = Design.of(
                levels.stream().map(Covariate::name).toList(),
                levels.stream().map(Covariate::value).toList());
        Expr others = weighting.get().target().complement();
        Batch.Total inTarget = review.batch().sum(weighting.get().target(), design);
        Batch.Total before = review.batch().sum(others, design);
        Batch.Total after = review.batch()
                .sum(review.fit().solution().bind(weighting.get().weight()).when(others), design);
        Batch.Total size = review.batch().sum(others);
        return () -> {
            List<String> lost = IntStream.range(0, levels.size())
                    .filter(j -> inTarget.vector()[j] == 0 && Math.abs(after.vector()[j]) < 1e-4 * before.vector()[j])
                    .mapToObj(j ->
                            levels.get(j).name() + " (" + Phrases.percent(before.vector()[j] / size.scalar()) + ")")
                    .toList();
            return lost.isEmpty()
                    ? List.of()
                    : List.of(
                            new Warning(
                                    "unused-rows",
                                    "None of "
                                            + weighting
                                                    .get()
                                                    .focal()
                                                    .orElseThrow()
                                                    .description() + " has " + Phrases.list(lost)
                                            + ", so such rows among the others get no weight, and tell nothing. If a value is missing only in one arm, find out why."));
        };
    }

    static boolean isExtreme(Balance.Weights arm) {
        return arm.effectiveAfter() < KEPT_SIZE * arm.effectiveBefore()
                || (arm.max() >= 10 && arm.max() > ONE_ROW * (double) arm.rows());
    }

    private static List<Warning> warnings(Balance balance) {
        List<Warning> warnings = new ArrayList<>();
        for (Balance.Weights arm : balance.arms()) {
            String rows = Phrases.count(arm.rows(), "row") + BalanceCheck.where(balance, arm);
            if (isExtreme(arm)) {
                warnings.add(new Warning(
                        "extreme-weights",
                        "After weighting, the " + rows + " count as "
                                + Phrases.number(arm.effectiveAfter()) + ", and one of them carries "
                                + Phrases.number(100 * arm.max() / arm.rows())
                                + "% of the weight. The result rests on few rows, and its interval may be too short."
                                + (balance.isOfCorrelations()
                                        ? " Use fewer terms, or keep to the usual doses with --where."
                                        : " Fewer terms may help.")));
            }
            if (arm.min() < -1e-9) {
                warnings.add(
                        new Warning(
                                "negative-weights",
                                "Some of the " + rows + " have negative weights, so the estimate"
                                        + " extrapolates beyond them. Choose an --objective with positive weights to see whether the arms overlap."));
            }
        }
        List<String> unbalanced = balance.differences().stream()
                .filter(Balance.Difference::remains)
                .sorted(Comparator.comparingDouble(difference -> -Math.abs(difference.after())))
                .map(difference -> difference.covariate() + " (" + Phrases.number(difference.after()) + ")")
                .toList();
        if (!unbalanced.isEmpty()) {
            warnings.add(new Warning(
                    "residual-imbalance",
                    (balance.isOfCorrelations()
                                    ? "After weighting, the dose still has a correlation beyond 0.1 with "
                                    : "After weighting, the arms still differ by more than 0.1 standard deviations in ")
                            + Phrases.list(unbalanced)
                            + ". The estimate leans on its models there. Compare it with one that balances exactly."));
        }
        return warnings;
    }
}
