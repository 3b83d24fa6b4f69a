package org.counterweight.engine.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.internal.Omission;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Solution.Misfit;
import org.counterweight.core.model.Step;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * An estimator's solution on reweighted rows, seen from the rows as they were. To first order, a change in the stage's
 * coefficients moves a target by the sum of its influence times the change in each row's factor.
 *
 * @param factor the stage's, scaled so that the weights keep their total
 * @param shifts how its parameters move with errors from outside the sample
 * @param plain the inner solution without leverage, whose influences are the targets' derivatives by the rows' weights
 */
record StagedSolution(Solution stage, Expr factor, List<Coefficients> shifts, Solution inner, Solution plain)
        implements Solution {

    StagedSolution(Solution stage, Expr factor, List<Coefficients> shifts, Solution inner) {
        this(stage, factor, shifts, inner, inner);
    }

    static Sample reweighted(Solution stage, Expr factor) {
        Expr weight = stage.sample().weight();
        return stage.sample().withWeight(weight.times(stage.bind(factor)).when(weight));
    }

    @Override
    public Sample sample() {
        return stage.sample();
    }

    @Override
    public Solution then(Step... steps) {
        return new StagedSolution(stage, factor, shifts, inner.then(steps));
    }

    @Override
    public Solution resolvedOn(Sample other, boolean precisely) {
        Solution again = stage.resolvedOn(other, precisely);
        return new StagedSolution(again, factor, shifts, inner.resolvedOn(reweighted(again, factor), precisely));
    }

    @Override
    public double[][] contributions(List<Expr> targets, Omission omission) {
        double[][] own = inner.contributions(targets, omission);
        double[][] passedOn = stage.contributions(linearised(plain.influence(targets)), omission);
        return IntStream.range(0, own.length)
                .mapToObj(group -> MathArrays.ebeAdd(own[group], passedOn[group]))
                .toArray(double[][]::new);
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
        List<Expr> own = inner.influence(targets);
        List<Expr> passedOn = stage.influence(linearised(plain.influence(targets)));
        Expr weight = stage.bind(factor);
        return IntStream.range(0, own.size())
                .mapToObj(j -> own.get(j).times(weight).when(weight).plus(passedOn.get(j)))
                .toList();
    }

    @Override
    public double[][] outsideInfluence(List<Expr> targets) {
        double[][] within = inner.outsideInfluence(targets);
        if (shifts.isEmpty()) {
            return within;
        }
        List<Expr> moves = linearised(plain.influence(targets));
        return IntStream.range(0, within.length)
                .mapToObj(j -> DoubleStream.concat(
                                Arrays.stream(within[j]),
                                shifts.stream().mapToDouble(shift -> shift.value(moves.get(j))))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** Returns the targets with these influences as linear functions of the stage's parameters. */
    private List<Expr> linearised(List<Expr> influences) {
        Batch batch = sample().batch();
        Expr counted = stage.bind(factor);
        Design all = Design.of(Collections.nCopies(influences.size(), ""), influences)
                .map(influence -> influence.when(counted));
        Map<Index, Batch.Total> gradients = new LinkedHashMap<>();
        factor.indices()
                .forEach(index -> gradients.put(
                        index, batch.crossProduct(all, stage.bind(factor.derivative(index)), index.design())));
        List<Expr> linear = new ArrayList<>(Collections.nCopies(influences.size(), Expr.zero()));
        gradients.forEach((index, total) -> {
            double[][] gradient = total.matrix();
            for (int j = 0; j < gradient.length; j++) {
                linear.set(j, linear.get(j).plus(index.parameter().combination(gradient[j])));
            }
        });
        return linear;
    }

    @Override
    public double[][] jacobian(Step step) {
        return (stage.steps().contains(step) ? stage : inner).jacobian(step);
    }

    @Override
    public List<Misfit> misfits() {
        return Stream.concat(stage.misfits().stream(), inner.misfits().stream()).toList();
    }

    @Override
    public Solution withLeverage() {
        return new StagedSolution(stage, factor, shifts, inner.withLeverage(), inner);
    }

    @Override
    public Matrix slopes(Step step) {
        return (stage.steps().contains(step) ? stage : inner).slopes(step);
    }

    @Override
    public Expr judged(Expr formula) {
        return inner.judged(formula);
    }
}
