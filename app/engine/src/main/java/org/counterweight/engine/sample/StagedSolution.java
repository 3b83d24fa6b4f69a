package org.counterweight.engine.sample;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Misfit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Reweighting;

/**
 * An estimator's solution on reweighted rows, seen from the rows as they were. To first order, a change in the stage's
 * coefficients moves a target by the sum of its influence times the change in each row's factor.
 *
 * @param factor the stage's, scaled so that the weights keep their total
 */
public record StagedSolution(Solution stage, Expr factor, Solution inner) implements Solution {
    /** Fits a model after some stages, each on the weights that those before it leave. */
    public static Staged fit(MomentModel model, List<Reweighting> stages, SampleTask task) {
        if (stages.isEmpty()) {
            return new Staged(model.fit(task), task, Expr.one());
        }
        Reweighting.Weights weights = stages.get(0).fit(task);
        Summary spread = task.sample()
                .summarise(List.of(weights.solution().bind(weights.factor())))
                .get(0);
        if (!(spread.min() >= 0 && spread.mean() > 0)) {
            throw new NoSolutionException(
                    stages.get(0).id() + " gives weights that are negative or undefined. Leave it out.");
        }
        Expr factor = weights.factor().times(1 / spread.mean());
        Staged rest = fit(model, stages.subList(1, stages.size()), task.on(reweighted(weights.solution(), factor)));
        return new Staged(
                rest.fit.restated(
                        new StagedSolution(weights.solution(), factor, rest.fit.solution()), rest.fit.target()),
                rest.task,
                rest.factor.times(weights.solution().bind(factor)));
    }

    /**
     * A fit whose solution holds every stage.
     *
     * @param task what the estimator itself was given
     * @param factor by which the stages multiplied each row's weight
     */
    public record Staged(Fit fit, SampleTask task, Expr factor) {}

    private static Sample reweighted(Solution stage, Expr factor) {
        Expr weight = stage.sample().weight();
        return stage.sample().withWeight(weight.times(stage.bind(factor)).when(weight));
    }

    @Override
    public Sample sample() {
        return stage.sample();
    }

    @Override
    public Solution then(Step... steps) {
        return new StagedSolution(stage, factor, inner.then(steps));
    }

    @Override
    public Solution resolvedOn(Sample other) {
        Solution again = stage.resolvedOn(other);
        return new StagedSolution(again, factor, inner.resolvedOn(reweighted(again, factor)));
    }

    @Override
    public List<Step> steps() {
        return Stream.concat(stage.steps().stream(), inner.steps().stream()).toList();
    }

    @Override
    public Coefficients coefficients() {
        return inner.coefficients();
    }

    @Override
    public List<Expr> influence(List<Expr> targets) {
        Expr weight = stage.bind(factor);
        List<Expr> own = inner.influence(targets).stream()
                .map(influence -> influence.when(weight))
                .toList();
        Batch batch = sample().batch();
        List<Index> indices = factor.indices();
        List<List<Batch.Total>> gradients = own.stream()
                .map(influence -> indices.stream()
                        .map(index -> batch.sum(influence.times(stage.bind(factor.derivative(index))), index.design()))
                        .toList())
                .toList();
        List<Expr> passedOn = stage.influence(gradients.stream()
                .map(gradient -> IntStream.range(0, indices.size())
                        .<Expr>mapToObj(j -> indices.get(j)
                                .parameter()
                                .index(Design.of(
                                        indices.get(j).design().names(),
                                        Arrays.stream(gradient.get(j).vector())
                                                .mapToObj(Expr::constant)
                                                .toList())))
                        .reduce(Expr.zero(), Expr::plus))
                .toList());
        return IntStream.range(0, own.size())
                .mapToObj(j -> own.get(j).times(weight).plus(passedOn.get(j)))
                .toList();
    }

    @Override
    public double[][] jacobian(Step step) {
        return (stage.steps().contains(step) ? stage : inner).jacobian(step);
    }

    @Override
    public List<Misfit> misfits() {
        return Stream.concat(stage.misfits().stream(), inner.misfits().stream()).toList();
    }
}
