package org.counterweight.core.model;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Step.Moment;

/**
 * Moment equations for one or more parameters. With as many equations as coefficients the solver finds a root.
 *
 * <p>With more, it uses two-step GMM. The first step weights each block by the inverse Gram matrix of its test
 * functions. The second weights by the inverse of the uncentred second moments at the first, and the variance uses
 * that same matrix.
 */
public final class Equations implements Step {
    private final List<Parameter> parameters;
    private final List<Moment> moments;
    private final Coefficients start;
    private final Failure failure;
    private final boolean rootOptional;
    private final boolean oneStep;
    private boolean regression;

    private Equations(
            List<Parameter> parameters,
            List<Moment> moments,
            Coefficients start,
            Failure failure,
            boolean rootOptional,
            boolean oneStep) {
        this.oneStep = oneStep;
        this.rootOptional = rootOptional;
        this.parameters = parameters;
        this.moments = moments;
        this.start = start;
        this.failure = failure;
    }

    public static Equations of(List<Parameter> parameters, List<Moment> moments) {
        int unknowns = parameters.stream().mapToInt(Parameter::size).sum();
        int equations =
                moments.stream().mapToInt(moment -> moment.tests().size()).sum();
        if (equations < unknowns) {
            throw new IllegalArgumentException(equations + " equations cannot determine " + unknowns + " coefficients");
        }
        return new Equations(
                List.copyOf(parameters),
                List.copyOf(moments),
                Coefficients.none(),
                Failure.of(parameters),
                false,
                false);
    }

    /** Returns {@code sum[s residual u] = 0} for each test function u. */
    public static Equations of(Parameter parameter, Expr residual, Design tests) {
        return of(List.of(parameter), List.of(new Moment(residual, tests)));
    }

    /** Returns weighted least squares of a response on a parameter's terms, whose leverage counts. */
    public static Equations regression(Parameter parameter, Expr response, Expr weight) {
        Equations equations = of(parameter, response.minus(parameter.index()).times(weight), parameter.design());
        equations.regression = true;
        return equations;
    }

    @Override
    public Optional<Expr> pull() {
        return regression ? Optional.of(moments.get(0).residual()) : Optional.empty();
    }

    /** Returns the equation that makes a scalar parameter {@code sum[s weight value] / sum[s weight]}. */
    public static Equations mean(Parameter mean, Expr value, Expr weight) {
        return of(mean, value.minus(mean.index()).times(weight), Design.CONSTANT);
    }

    /** Returns the equations that set the gradient of a summed function, such as a log likelihood, to zero. */
    public static Equations score(List<Parameter> parameters, Expr function) {
        return of(
                parameters,
                parameters.stream()
                        .map(parameter -> new Moment(function.derivative(parameter.index()), parameter.design()))
                        .toList());
    }

    /** Returns the equations of both, solved together. Joining independent means saves a pass for each. */
    public Equations and(Equations other) {
        return of(
                        Stream.concat(parameters.stream(), other.parameters.stream())
                                .toList(),
                        Stream.concat(moments.stream(), other.moments.stream()).toList())
                .startingAt(other.parameters.stream()
                        .filter(other.start::has)
                        .reduce(start, (joined, next) -> joined.with(next, other.start.get(next)), (a, b) -> b));
    }

    public Equations startingAt(Coefficients coefficients) {
        return new Equations(parameters, moments, coefficients, failure, rootOptional, oneStep);
    }

    public Equations failingWith(Failure message) {
        return new Equations(parameters, moments, start, message, rootOptional, oneStep);
    }

    /**
     * Accepts, where there is no root, the least squared standardised moments, with the warning {@code inexact-balance}.
     * If the coefficients run off to infinity there is still no solution.
     */
    public Equations allowingNoRoot() {
        return new Equations(parameters, moments, start, failure, true, oneStep);
    }

    /** Stops GMM after its first step, which for linear equations is two-stage least squares. */
    public Equations inOneStep() {
        return new Equations(parameters, moments, start, failure, rootOptional, true);
    }

    public boolean isOneStep() {
        return oneStep;
    }

    public boolean allowsNoRoot() {
        return rootOptional;
    }

    @Override
    public List<Parameter> parameters() {
        return parameters;
    }

    @Override
    public List<Moment> moments() {
        return moments;
    }

    @Override
    public Coefficients start() {
        return start;
    }

    @Override
    public Failure failure() {
        return failure;
    }
}
