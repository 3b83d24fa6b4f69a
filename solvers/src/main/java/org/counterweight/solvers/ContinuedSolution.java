package org.counterweight.solvers;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.RealVector;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.internal.Omission;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Solution.Misfit;
import org.counterweight.core.model.Step;
import org.counterweight.core.rows.Sample;

/** Steps that follow a solution of any kind. What a target takes from that solution's parameters is, to first order, a target of that solution. */
record ContinuedSolution(Solution earlier, StackedSolution later) implements Solution {

    @Override
    public Sample sample() {
        return later.sample();
    }

    @Override
    public Solution then(Step... steps) {
        return new ContinuedSolution(earlier, later.then(steps));
    }

    @Override
    public Solution resolvedOn(Sample reweighted, boolean precisely) {
        Solution again = earlier.resolvedOn(reweighted, precisely);
        return new ContinuedSolution(again, later.resolvedOn(reweighted, again.coefficients(), precisely));
    }

    @Override
    public double[][] contributions(List<Expr> targets, Omission omission) {
        // A stage's own parameters reach the later steps only through the estimator's.
        Layout layout = new Layout(earlier.steps().stream()
                .flatMap(step -> step.parameters().stream())
                .filter(earlier.coefficients()::has)
                .toList());
        List<Expr> coefficients = layout.parameters().stream()
                .flatMap(parameter -> IntStream.range(0, parameter.size()).mapToObj(parameter::coefficient))
                .toList();
        return later.contributions(
                targets,
                omission,
                () -> Arrays.stream(earlier.contributions(coefficients, omission))
                        .map(falls -> layout.write(Coefficients.none(), falls))
                        .toList());
    }

    @Override
    public List<Step> steps() {
        return Stream.concat(earlier.steps().stream(), later.steps().stream()).toList();
    }

    @Override
    public Coefficients coefficients() {
        return later.coefficients();
    }

    /** A target as the later steps' part of its influence, and the target of the earlier parameters that has the rest. */
    private record Split(Expr own, Expr passedOn) {}

    private List<Split> split(List<Expr> targets) {
        later.differentiate();
        return targets.stream().map(this::split).toList();
    }

    private Split split(Expr target) {
        Map<Parameter, RealVector> gradient = later.gradient(target);
        Expr own = later.ownPart(gradient);
        Expr passedOn = Expr.zero();
        for (Step step : earlier.steps()) {
            for (Parameter parameter : step.parameters()) {
                RealVector slopes = gradient.get(parameter);
                if (slopes != null) {
                    passedOn = passedOn.plus(parameter.combination(slopes.toArray()));
                }
            }
        }
        return new Split(own, passedOn);
    }

    @Override
    public List<Expr> influence(List<Expr> targets) {
        List<Split> parts = split(targets);
        List<Expr> rest = earlier.influence(parts.stream().map(Split::passedOn).toList());
        return IntStream.range(0, parts.size())
                .mapToObj(j -> bind(judged(parts.get(j).own)).plus(rest.get(j)))
                .toList();
    }

    @Override
    public double[][] outsideInfluence(List<Expr> targets) {
        return earlier.outsideInfluence(
                split(targets).stream().map(Split::passedOn).toList());
    }

    @Override
    public Solution withLeverage() {
        return new ContinuedSolution(earlier.withLeverage(), later);
    }

    @Override
    public Expr judged(Expr formula) {
        return earlier.judged(formula);
    }

    @Override
    public double[][] jacobian(Step step) {
        return slopes(step).toArray();
    }

    @Override
    public Matrix slopes(Step step) {
        return (later.steps().contains(step) ? later : earlier).slopes(step);
    }

    @Override
    public List<Misfit> misfits() {
        return Stream.concat(earlier.misfits().stream(), later.misfits().stream())
                .toList();
    }
}
