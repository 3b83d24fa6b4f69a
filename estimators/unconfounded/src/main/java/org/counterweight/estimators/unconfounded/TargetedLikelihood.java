package org.counterweight.estimators.unconfounded;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.counterweight.core.Assumption;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.Variation;

/**
 * Targeted maximum likelihood. On the outcome scaled to the unit interval, each arm's prediction m becomes
 * {@code expit(logit m + e)}, where e makes the arm's residuals sum to zero under inverse probability weights.
 */
public final class TargetedLikelihood extends Estimator {
    private static final double EDGE = 0.005;
    private static final double MARGIN = 0.1;

    public TargetedLikelihood() {
        super(Declaration.of(
                        "tmle",
                        "Targeted maximum likelihood; it is doubly robust and keeps a binary outcome's risks in range.",
                        Assumption.UNCONFOUNDED)
                .comparing(Comparison.MEANS)
                .offering(Variation.SCORES)
                .taking(WorkingModels.options()));
    }

    @Override
    public Fit fit(Task task) {
        WorkingModels models = WorkingModels.fit(task);
        Summary bounds = bounds(task, models);
        double range = bounds.max() - bounds.min();
        Expr response = task.outcome().value().standardised(bounds.min(), range);
        Weighting weighting = models.weights().weighting();
        List<Step> steps = new ArrayList<>();
        Map<Arm, Expr> risks = new HashMap<>();
        for (Arm arm : task.treatment().all()) {
            boolean treated = arm.equals(task.treatment().treated());
            Summary seen = task.sample()
                    .where(arm.indicator())
                    .summarise(List.of(task.outcome().value()))
                    .get(0);
            if (seen.isConstant() && task.outcome().isIndicator()) {
                // Without events, or without non-events, the fluctuation runs off to that end of the range.
                // The weighted residuals are all zero, but they show how much the arm's risk rests on each row.
                risks.put(
                        arm,
                        task.outcome()
                                .value()
                                .minus(seen.min())
                                .times(weighting.in(arm))
                                .plus(seen.min() - bounds.min()));
                continue;
            }
            Expr risk = (treated ? models.outcome().treated() : models.outcome().control())
                    .standardised(bounds.min(), range)
                    .clamped(EDGE, 1 - EDGE);
            Parameter shift = Parameter.scalar("fluctuation of " + arm.description());
            Expr logit = risk.dividedBy(risk.complement()).log().plus(shift.index());
            steps.add(Maximisation.of(
                            shift,
                            logit.softplus().times(weighting.weight()).negate(),
                            response.times(weighting.in(arm)).negate())
                    .over(arm.indicator())
                    .allowingLimit());
            risks.put(arm, logit.expit().times(range));
        }
        Solution solution = models.solution().then(steps.toArray(Step[]::new));
        return models.describe(
                task,
                Totals.fit(task, solution, Expr.one(), arm -> Objects.requireNonNull(risks.get(arm)), bounds.min()));
    }

    /** Only a binary outcome has known bounds. Any other's are widened to hold every prediction, which clipping would bias. */
    private static Summary bounds(Task task, WorkingModels models) {
        if (task.outcome().isIndicator()) {
            return task.outcome().summary();
        }
        OutcomeModel bound = models.outcome().map(models.solution()::bind);
        List<Summary> ranges =
                task.sample().summarise(List.of(task.outcome().value(), bound.treated(), bound.control()));
        double min = ranges.stream().mapToDouble(Summary::min).min().orElseThrow();
        double max = ranges.stream().mapToDouble(Summary::max).max().orElseThrow();
        return new Summary(
                ranges.get(0).mean(),
                ranges.get(0).deviation(),
                min - MARGIN * (max - min),
                max + MARGIN * (max - min));
    }
}
