package org.counterweight.engine.diagnose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Balance;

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
        return () -> review.balance().map(WeightsCheck::warnings).orElse(List.of());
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
                                + (balance.isOfCorrelations() ? " Use fewer terms, or keep to the usual doses with --where." : " Fewer terms may help.")));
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
