package org.counterweight.core.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Omission;
import org.counterweight.core.model.Solution.Misfit;
import org.counterweight.core.rows.Sample;

/** A solution some of whose parameters have errors from outside the sample. Later steps must not depend on those. */
record ShiftedSolution(Solution inner, List<Coefficients> shifts) implements Solution {
    @Override
    public double[][] outsideInfluence(List<Expr> targets) {
        double[][] known = inner.outsideInfluence(targets);
        return IntStream.range(0, known.length)
                .mapToObj(j -> DoubleStream.concat(
                                Arrays.stream(known[j]),
                                shifts.stream().mapToDouble(shift -> move(targets.get(j), shift)))
                        .toArray())
                .toArray(double[][]::new);
    }

    private double move(Expr target, Coefficients shift) {
        return target.indices().stream()
                .filter(index -> shift.has(index.parameter()))
                .mapToDouble(index -> value(target.derivative(index)) * shift.value(index))
                .sum();
    }

    @Override
    public Sample sample() {
        return inner.sample();
    }

    @Override
    public Solution then(Step... steps) {
        return new ShiftedSolution(inner.then(steps), shifts);
    }

    @Override
    public Solution resolvedOn(Sample reweighted, boolean precisely) {
        return new ShiftedSolution(inner.resolvedOn(reweighted, precisely), shifts);
    }

    @Override
    public double[][] contributions(List<Expr> targets, Omission omission) {
        return inner.contributions(targets, omission);
    }

    @Override
    public List<Step> steps() {
        return inner.steps();
    }

    @Override
    public Coefficients coefficients() {
        return inner.coefficients();
    }

    @Override
    public List<Expr> influence(List<Expr> targets) {
        return inner.influence(targets);
    }

    @Override
    public double[][] jacobian(Step step) {
        return inner.jacobian(step);
    }

    @Override
    public List<Misfit> misfits() {
        return inner.misfits();
    }

    @Override
    public Solution withLeverage() {
        return new ShiftedSolution(inner.withLeverage(), shifts);
    }

    @Override
    public Matrix slopes(Step step) {
        return inner.slopes(step);
    }

    @Override
    public Expr judged(Expr formula) {
        return inner.judged(formula);
    }
}
