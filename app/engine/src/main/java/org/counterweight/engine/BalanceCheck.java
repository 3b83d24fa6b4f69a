package org.counterweight.engine;

import org.counterweight.core.model.Arm;
import java.util.ArrayList;
import org.counterweight.core.result.Balance;
import java.util.Comparator;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import java.util.List;
import org.counterweight.core.Phrases;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.model.Solution;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.Warning;
import org.counterweight.core.model.Weighting;
/** Measures, on the data, what a fit's own weights do to the arms. */
final class BalanceCheck {
    /** Weights are extreme if they keep less than this share of an arm's effective size, ... */
    private static final double KEPT_SIZE = 0.1;
    /** ... or if one row, with ten times the mean weight or more, carries this share of its arm. */
    private static final double ONE_ROW = 0.1;

    private BalanceCheck() {}

    static Balance measure(SampleTask task, Solution solution, Weighting weighting) {
        Sample sample = task.sample();
        List<Covariate> covariates = task.reportedCovariates().stream().filter(covariate -> !covariate.summary().isConstant()).toList();
        List<Expr> values = covariates.stream().map(Covariate::standardised).toList();
        Design design = Design.CONSTANT.with(Design.of(covariates.stream().map(Covariate::name).toList(), values));
        List<Arm> arms = weighting.arms().all();
        List<List<Summary>> before = new ArrayList<>();
        List<double[]> after = new ArrayList<>();
        List<Balance.Weights> weights = new ArrayList<>();
        for (Arm arm : arms) {
            Sample rows = sample.where(arm.indicator());
            Expr weight = solution.bind(weighting.weight());
            before.add(rows.summarise(values));
            after.add(rows.batch().sum(weight, design).vector());
            List<Summary> spread = sample.withWeight(arm.indicator()).summarise(List.of(sample.weight(), sample.weight().times(weight)));
            Summary last = spread.get(1);
            weights.add(new Balance.Weights(
                    arm.level(), arm.rows(), effectiveSize(arm, spread.get(0)), effectiveSize(arm, last), last.min() / last.mean(), last.max() / last.mean()));
        }
        List<Balance.Difference> differences = new ArrayList<>();
        for (int j = 0; j < covariates.size(); j++) {
            int position = j;
            List<Summary> spreads = before.stream().map(arm -> arm.get(position)).toList();
            double deviation = weighting.focal()
                    .map(focal -> spreads.get(arms.indexOf(focal)).deviation())
                    .orElseGet(() -> Math.sqrt(spreads.stream().mapToDouble(arm -> arm.deviation() * arm.deviation()).average().orElseThrow()));
            // Where that is zero, the whole sample's deviation serves, and in these units it is 1.
            double unit = deviation > 1e-9 ? deviation : 1;
            differences.add(new Balance.Difference(
                    covariates.get(j).name(),
                    widest(spreads.stream().map(Summary::mean).toList()) / unit,
                    widest(after.stream().map(sums -> sums[position + 1] / sums[0]).toList()) / unit));
        }
        return new Balance(weighting.arms().column(), weights, differences);
    }

    /** Returns the difference from the first arm's mean that is largest in size. */
    private static double widest(List<Double> means) {
        return means.stream().skip(1).map(mean -> mean - means.get(0)).max(Comparator.comparingDouble(Math::abs)).orElseThrow();
    }

    private static double effectiveSize(Arm arm, Summary weights) {
        double variation = weights.deviation() / weights.mean();
        return arm.rows() / (1 + variation * variation);
    }

    static List<Warning> warnings(Balance balance) {
        List<Warning> warnings = new ArrayList<>();
        for (Balance.Weights arm : balance.arms()) {
            String rows = Phrases.count(arm.rows(), "row") + " with " + balance.column() + " = " + arm.level();
            boolean dominated = arm.max() >= 10 && arm.max() > ONE_ROW * arm.rows();
            if (arm.effectiveAfter() < KEPT_SIZE * arm.effectiveBefore() || dominated) {
                warnings.add(new Warning("extreme-weights", "After weighting, the " + rows + " count as "
                        + Phrases.number(arm.effectiveAfter()) + ", and one of them carries " + Phrases.number(100 * arm.max() / arm.rows())
                        + "% of the weight. The result rests on few rows, and its interval may be too short."
                        + " Use fewer terms, or keep to the rows where the arms overlap."));
            }
            if (arm.min() < -1e-9) {
                warnings.add(new Warning("negative-weights", "Some of the " + rows + " have negative weights, so the estimate"
                        + " extrapolates beyond them. Choose an --objective with positive weights to see whether the arms overlap."));
            }
        }
        return warnings;
    }
}
