package org.counterweight.estimators.stages;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Stage;

/** Exponential weights {@code exp(t.z)} under which each gap z, a covariate less its goal, has mean zero. */
final class Tilt {
    private static final Failure FAILURE = new Failure(
            "The rows cannot be weighted to the target's means",
            "Each is within its covariate's range, but not all at once. Match fewer covariates.");

    private Tilt() {}

    /** The goals are known, unless they are the means of another sample. */
    static Stage.Weights toward(Task task, Map<Covariate, Double> goals, Optional<Sample> source) {
        Expr members = Expr.one();
        Design gaps = Design.of(List.of(), List.of());
        for (Map.Entry<Covariate, Double> goal : goals.entrySet()) {
            Covariate covariate = goal.getKey();
            Summary range = covariate.summary();
            double mean = goal.getValue();
            if (!(mean >= range.min() && mean <= range.max())) {
                throw new NoSolutionException("The target's mean of " + Phrases.quote(covariate.name()) + ", "
                                + Phrases.number(mean) + ", is out of reach: the rows run from "
                                + Phrases.number(range.min()) + " to " + Phrases.number(range.max())
                                + ". Check its units, or leave it out of the target.")
                        .withTerms(List.of(covariate.name()));
            }
            if (mean == range.min() || mean == range.max()) {
                // Only the rows at that end can have weight, as when the target lacks a level.
                members = members.times(covariate.value().is(mean));
            } else {
                gaps = gaps.with(covariate.name(), covariate.value().standardised(mean, range.deviation()));
            }
        }
        Batch batch = task.sample().batch();
        Batch.Total gram = batch.crossProduct(gaps.with(Design.CONSTANT), members, gaps.with(Design.CONSTANT));
        if (gram.matrix()[gaps.size()][gaps.size()] == 0) {
            throw FAILURE.because("no row is at the end of every range at which a mean lies");
        }
        Design design = StageTerms.independent(gaps, gram.matrix());
        if (design.size() == 0) {
            return new Stage.Weights(task.solve(), members, List.of());
        }

        Parameter tilt = Parameter.of("weights toward the target", design);
        Expr factor = tilt.index().exp().when(members);
        Step step = Maximisation.of(tilt, tilt.index().exp().negate(), Expr.zero())
                .over(members)
                .failingWith(FAILURE);
        Solution solution;
        try {
            solution = task.solve(step);
        } catch (NoSolutionException none) {
            throw outOfReach(task.sample().where(members), design);
        }
        // Weights that all vanish also solve the equations.
        double[] sums = task.sample()
                .batch()
                .sum(solution.bind(factor), design.with(Design.CONSTANT))
                .vector();
        double total = sums[design.size()];
        if (!IntStream.range(0, design.size()).allMatch(j -> Math.abs(sums[j]) < 1e-6 * total)) {
            throw outOfReach(task.sample().where(members), design);
        }
        return new Stage.Weights(
                solution,
                factor,
                source.map(other -> shifts(tilt, solution.jacobian(step), total, other))
                        .orElse(List.of()));
    }

    /** Names the covariates that carry most of the Mahalanobis distance between the rows' means and the goals. */
    private static NoSolutionException outOfReach(Sample sample, Design gaps) {
        Batch batch = sample.batch();
        Batch.Total sums = batch.sum(Expr.one(), gaps);
        double[] direction = OrderedCholesky.of(
                        batch.crossProduct(gaps, Expr.one(), gaps).matrix(), 1e-12)
                .solve(sums.vector());
        double widest = Arrays.stream(direction).map(Math::abs).max().orElseThrow();
        List<String> names = IntStream.range(0, direction.length)
                .filter(j -> Math.abs(direction[j]) >= widest / 3)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -Math.abs(direction[j])))
                .limit(5)
                .map(gaps.names()::get)
                .toList();
        return FAILURE.because("those of " + Phrases.list(names) + " are out of reach")
                .withTerms(names);
    }

    /** If the goals move by d, the coefficients move by {@code H^-1 W d}, with H the weighted Gram matrix and W the weights' total. */
    private static List<Coefficients> shifts(Parameter tilt, double[][] jacobian, double total, Sample source) {
        OrderedCholesky curvature = OrderedCholesky.of(
                Arrays.stream(jacobian)
                        .map(row ->
                                Arrays.stream(row).map(value -> -value / total).toArray())
                        .toArray(double[][]::new),
                1e-13);
        double size = source.sum(Expr.one());
        OrderedCholesky errors = OrderedCholesky.of(
                source.covariance(tilt.design().map(gap -> gap.times(1 / size)).terms()), 1e-12);
        return IntStream.range(0, tilt.size())
                .mapToObj(k -> Coefficients.none().with(tilt, curvature.solve(errors.column(k))))
                .toList();
    }
}
