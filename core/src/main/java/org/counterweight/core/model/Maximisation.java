package org.counterweight.core.model;

import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import java.util.List;
import org.counterweight.core.expr.Parameter;
/**
 * A concave problem: maximise {@code sum[s rows curve(b.u)] - b.sum[s target u]} over b. Its equations are
 * {@code sum[s (rows curve'(b.u) - target) u] = 0}.
 *
 * <p>Calibration has this form, as has the likelihood of a canonical link. Prefer it to {@link Equations} where it
 * fits: the solution is unique, and the solver can tell when there is none.
 */
public final class Maximisation implements Step {
    private final Parameter parameter;
    private final Expr curve;
    private final Expr target;
    private final Expr rows;
    private final double leastSlope;
    private final Coefficients start;
    private final Failure failure;

    private Maximisation(
            Parameter parameter, Expr curve, Expr target, Expr rows, double leastSlope, Coefficients start, Failure failure) {
        this.parameter = parameter;
        this.curve = curve;
        this.target = target;
        this.rows = rows;
        this.leastSlope = leastSlope;
        this.start = start;
        this.failure = failure;
    }

    /**
     * Returns the problem over all rows.
     *
     * @param curve concave in {@code parameter.index()}, and NaN outside its domain
     * @param target a formula of the data and of earlier steps' indices
     */
    public static Maximisation of(Parameter parameter, Expr curve, Expr target) {
        boolean otherIndex = curve.indices().stream()
                .anyMatch(index -> index.parameter().equals(parameter) && !index.equals(parameter.index()));
        if (otherIndex || target.indices().stream().anyMatch(index -> index.parameter().equals(parameter))) {
            throw new IllegalArgumentException("'" + parameter + "' may enter only the curve, through its own index");
        }
        return new Maximisation(
                parameter, curve, target, Expr.ONE, Double.NEGATIVE_INFINITY, Coefficients.none(), Failure.of(List.of(parameter)));
    }

    /** Returns the problem with the curve summed only where the indicator is 1. The target still takes every row. */
    public Maximisation over(Expr indicator) {
        return new Maximisation(parameter, curve, target, indicator, leastSlope, start, failure);
    }

    /**
     * Declares the bound that the curve's slope never falls below: in calibration, the least weight. With it, and with
     * the constant as the first term, the solver can prove early that a target is out of reach.
     */
    public Maximisation withLeastSlope(double bound) {
        return new Maximisation(parameter, curve, target, rows, bound, start, failure);
    }

    /** Returns the problem with a start, which must lie inside the curve's domain. */
    public Maximisation startingAt(Coefficients coefficients) {
        return new Maximisation(parameter, curve, target, rows, leastSlope, coefficients, failure);
    }

    public Maximisation failingWith(Failure message) {
        return new Maximisation(parameter, curve, target, rows, leastSlope, start, message);
    }

    public Parameter parameter() {
        return parameter;
    }

    /** Returns the curve, which is zero outside {@link #rows()}. */
    public Expr curve() {
        return curve.when(rows);
    }

    public Expr target() {
        return target;
    }

    public Expr rows() {
        return rows;
    }

    public double leastSlope() {
        return leastSlope;
    }

    @Override
    public List<Parameter> parameters() {
        return List.of(parameter);
    }

    @Override
    public List<Moment> moments() {
        return List.of(new Moment(curve().derivative(parameter.index()).minus(target), parameter.design()));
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
