package org.counterweight.estimators.survival;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.Label;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Weighting;

/** Cox's hazard ratios of weighted arms, with a test that they are the same for the earlier and the later half of the events. */
final class HazardRatio {
    private static final double SIGNIFICANT = 0.01;

    /** From this risk on, a hazard ratio is no longer near the risk ratio. */
    private static final double COMMON = 0.15;

    private final Weighting weighting;
    private final Solution earlier;
    private final List<Equations> equations = new ArrayList<>();

    private HazardRatio(Fit weighted) {
        weighting = weighted.weighting().orElseThrow();
        earlier = weighted.solution();
    }

    /** The first horizon is the headline's, and the risk is the largest of an arm by then. */
    static Fit of(Fit weighted, Cox cox, List<Double> horizons, double risk) {
        return new HazardRatio(weighted).fit(weighted, cox, horizons, risk);
    }

    private List<Expr> means(List<Expr> pseudoValues) {
        return pseudoValues.stream()
                .<Expr>map(values -> {
                    Parameter mean = Parameter.scalar("log hazard ratio");
                    equations.add(Equations.mean(
                            mean, PseudoValues.linear(earlier, values, weighting.weight()), weighting.weight()));
                    return mean.index();
                })
                .toList();
    }

    /** For a check, the model of censoring is taken as known. */
    private List<Expr> checked(List<Expr> pseudoValues) {
        return means(pseudoValues.stream().map(earlier::bind).toList());
    }

    private Fit fit(Fit weighted, Cox cox, List<Double> horizons, double risk) {
        List<List<Expr>> logs = horizons.stream()
                .map(
                        horizon -> means(
                                cox.logRatios(-1, horizon)
                                        .orElseThrow(
                                                () -> new NoSolutionException(
                                                        "One arm has no event while the other is still followed, so the hazard ratio is 0 or infinite. Use --summary risk with a --horizon."))))
                .toList();
        double middle = cox.medianEvent(horizons.get(0));
        Optional<List<Expr>> later = cox.logRatios(middle, horizons.get(0));
        Optional<List<Expr>> first =
                cox.logRatios(-1, middle).filter(both -> later.isPresent()).map(this::checked);
        List<Expr> after = first.flatMap(both -> later).map(this::checked).orElse(List.of());
        Solution solution = weighted.solution()
                .then(equations.stream().reduce(Equations::and).orElseThrow());
        Expr ratio = logs.get(0).get(0).exp();
        Fit fit = weighted.resummarised(solution, ratio)
                .withTargets(TargetSet.compared(Expr.one(), risk < COMMON ? ratio : riskRatio(ratio)));
        if (horizons.size() > 1 || logs.get(0).size() > 1) {
            fit = fit.withTargets(Horizons.table(
                    new Label("hazard-ratios", "Hazard ratio"),
                    Scale.RATIO,
                    weighting.arms(),
                    horizons,
                    (horizon, arm) -> logs.get(horizon).get(arm - 1).exp()));
        }
        return first.map(before -> change(solution, before, after, middle))
                .map(fit::withTargets)
                .orElse(fit);
    }

    /** Returns VanderWeele's approximation for a common event, on which an E-value rests. */
    private static Expr riskRatio(Expr hazardRatio) {
        return hazardRatio
                .sqrt()
                .times(Math.log(0.5))
                .expm1()
                .dividedBy(Expr.constant(Math.log(0.5))
                        .dividedBy(hazardRatio.sqrt())
                        .expm1());
    }

    private TargetSet change(Solution solution, List<Expr> before, List<Expr> after, double middle) {
        List<Expr> changes = IntStream.range(0, before.size())
                .mapToObj(arm -> after.get(arm).minus(before.get(arm)))
                .toList();
        double[] values = changes.stream().mapToDouble(solution::value).toArray();
        int arm = IntStream.range(0, values.length)
                .boxed()
                .max(Comparator.comparingDouble(own -> Math.abs(values[own])))
                .orElseThrow();
        Warning warning = new Warning(
                "hazards-not-proportional",
                "The hazard ratio "
                        + (values.length == 1
                                ? ""
                                : "of " + weighting.arms().all().get(arm + 1).description() + " ")
                        + "is " + Phrases.number(Math.exp(solution.value(before.get(arm))))
                        + " up to time " + Phrases.number(middle)
                        + " and " + Phrases.number(Math.exp(solution.value(after.get(arm))))
                        + " after it. One ratio is then an average that depends on how long the rows were followed. Prefer --summary risk or restricted-mean, with a --horizon.");
        return TargetSet.check(changes, pValue -> Optional.of(warning).filter(any -> pValue < SIGNIFICANT));
    }
}
