package org.counterweight.variance;

import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * Restates an estimate that names no risks, such as a regression's, as a multiple of the difference of two. It is {@code sum[q Y]}, so those are the
 * arms' means under the weights q. An arm with few events then still gets its score limits.
 */
final class ImpliedRisks {
    private static final int FEW = 10;

    private ImpliedRisks() {}

    /** Returns that fit, if the outcome has two values, one of them is rare in an arm, and the estimate has that form. */
    static Optional<Fit> of(Fit fit, Task task) {
        Covariate outcome = task.outcome();
        Solution solution = fit.solution();
        Optional<Arms> split = Sides.arms(task)
                .filter(arms -> arms.all().size() == 2
                        && outcome.isIndicator()
                        && !task.followsUnits()
                        && hasFewEvents(solution.sample(), outcome, arms));
        if (split.isEmpty()) {
            return Optional.empty();
        }
        Arms arms = split.get();
        Expr slope = Expr.slopes(solution.influence(List.of(fit.target())), outcome.value())
                .get(0);
        double multiple = solution.sample().sum(slope.when(arms.indicator()));
        if (!(Math.abs(multiple) > 0)) {
            return Optional.empty();
        }
        ArmMeans means = ArmMeans.of(
                outcome, new Weighting(arms, slope.times(arms.sign()).times(1 / multiple), Optional.empty()));
        // The weights hold any stage's factor already, so the means are taken on the rows as they were given.
        Fit implied = Fit.of(task.solve(means.equations()), means.difference().times(multiple))
                .withTargets(TargetSet.arms(means.all()));
        double range = outcome.summary().max() - outcome.summary().min();
        return Optional.of(implied)
                .filter(own -> Math.abs(own.estimate() - fit.estimate()) <= 1e-6 * Math.abs(multiple) * range);
    }

    private static boolean hasFewEvents(Sample sample, Covariate outcome, Arms arms) {
        Batch batch = sample.withWeight(Expr.one().when(sample.weight())).batch();
        return arms.all().stream()
                .flatMap(arm -> DoubleStream.of(
                                outcome.summary().min(), outcome.summary().max())
                        .mapToObj(value -> batch.sum(outcome.value().is(value).when(arm.indicator()))))
                .toList()
                .stream()
                .anyMatch(count -> count.scalar() < FEW);
    }
}
