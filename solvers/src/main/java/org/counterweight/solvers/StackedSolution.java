package org.counterweight.solvers;

import java.util.ArrayList;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.model.Equations;
import org.counterweight.core.expr.Expr;
import java.util.HashMap;
import org.counterweight.core.expr.Index;
import java.util.List;
import java.util.Map;
import org.counterweight.core.model.Maximisation;
import org.jspecify.annotations.Nullable;
import org.counterweight.core.expr.Parameter;
import org.apache.commons.math3.linear.RealVector;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import java.util.stream.Stream;
/** Solved steps and their linearisation. */
final class StackedSolution implements Solution {
    private final Sample sample;
    private final List<SolvedStep> steps;
    private final Coefficients coefficients;

    StackedSolution(Sample sample, List<SolvedStep> steps, Coefficients coefficients) {
        this.sample = sample;
        this.steps = steps;
        this.coefficients = coefficients;
    }

    @Override
    public Sample sample() {
        return sample;
    }

    @Override
    public Coefficients coefficients() {
        return coefficients;
    }

    @Override
    public Solution then(Step... more) {
        StackedSolution solution = this;
        for (Step step : more) {
            solution = solution.solve(step, null);
        }
        return solution;
    }

    @Override
    public Solution resolvedOn(Sample reweighted) {
        StackedSolution solution = new StackedSolution(reweighted, List.of(), Coefficients.none());
        for (SolvedStep solved : steps) {
            solution = solution.solve(solved.step(), solved);
        }
        return solution;
    }

    private StackedSolution solve(Step step, @Nullable SolvedStep near) {
        for (Parameter parameter : step.parameters()) {
            if (coefficients.has(parameter)) {
                throw new IllegalArgumentException("An earlier step already solves for '" + parameter + "'");
            }
        }
        SolvedStep solved = step instanceof Maximisation problem
                ? NewtonMaximiser.solve(sample, problem, coefficients, near)
                : EquationSolver.solve(sample, (Equations) step, coefficients, near);
        return new StackedSolution(
                sample, Stream.concat(steps.stream(), Stream.of(solved)).toList(), solved.coefficients());
    }

    @Override
    public double[][] jacobian(Step step) {
        SolvedStep solved = steps.stream()
                .filter(candidate -> candidate.step().equals(step))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("That step is not part of this solution"));
        differentiate(List.of(solved));
        return solved.ownJacobian().getData();
    }

    /**
     * The stacked Jacobian is block triangular, so a target's row of its inverse comes from the last step to the first:
     * each step turns the target's gradient into multipliers of its equations and passes the rest to earlier steps.
     */
    @Override
    public List<Expr> influence(List<Expr> targets) {
        differentiate(steps);
        List<Expr> influences = new ArrayList<>();
        for (Expr target : targets) {
            Map<Parameter, RealVector> gradient = gradient(target);
            Expr influence = Expr.ZERO;
            for (int position = steps.size() - 1; position >= 0; position--) {
                influence = influence.minus(steps.get(position).propagate(gradient, coefficients));
            }
            influences.add(influence);
        }
        return influences;
    }

    private Map<Parameter, RealVector> gradient(Expr target) {
        Map<Parameter, RealVector> gradient = new HashMap<>();
        for (Index index : target.indices()) {
            double slope = coefficients.value(target.derivative(index));
            double[] terms = index.design().terms().stream().mapToDouble(coefficients::value).toArray();
            gradient.merge(index.parameter(), new ArrayRealVector(terms, false).mapMultiply(slope), RealVector::add);
        }
        return gradient;
    }

    /** Computes the Jacobians that these steps still lack, in one pass. */
    private void differentiate(List<SolvedStep> needed) {
        Batch batch = sample.batch();
        needed.stream().map(step -> step.requestJacobian(batch, coefficients)).toList().forEach(Runnable::run);
    }
}
