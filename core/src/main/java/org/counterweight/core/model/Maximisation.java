package org.counterweight.core.model;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Step.Moment;

/**
 * A concave problem: maximise {@code sum[s rows curve(b.u)] - b.sum[s target u]} over b. Its equations are
 * {@code sum[s (rows curve'(b.u) - target) u] = 0}.
 *
 * <p>Calibration has this form, as has the likelihood of a canonical link. Prefer it to {@link Equations} where it
 * fits: the solution is unique, and the solver can tell when there is none. It is immutable.
 */
public final class Maximisation implements Step {
    private final Parameter parameter;
    private final Expr curve;
    private final Expr target;
    private Expr rows = Expr.one();
    private double leastSlope = Double.NEGATIVE_INFINITY;
    private boolean limitAllowed;
    private boolean calibrates;
    private Coefficients start = Coefficients.none();
    private Failure failure;

    private Maximisation(Parameter parameter, Expr curve, Expr target) {
        this.parameter = parameter;
        this.curve = curve;
        this.target = target;
        failure = Failure.of(List.of(parameter));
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
        if (otherIndex
                || target.indices().stream().anyMatch(index -> index.parameter().equals(parameter))) {
            throw new IllegalArgumentException("'" + parameter + "' may enter only the curve, through its own index");
        }
        return new Maximisation(parameter, curve, target);
    }

    /** Returns the likelihood of the logistic regression of a response between 0 and 1 on the parameter's terms. */
    public static Maximisation logistic(Parameter parameter, Expr response) {
        return of(parameter, parameter.index().softplus().negate(), response.negate());
    }

    /** Returns the problem with the curve summed only where the indicator is 1. The target still takes every row. */
    public Maximisation over(Expr indicator) {
        return changed(copy -> copy.rows = indicator);
    }

    /**
     * Declares the bound that the curve's slope never falls below: in calibration, the least weight. With it, and with
     * the constant as the first term, the solver can prove early that a target is out of reach.
     */
    public Maximisation withLeastSlope(double bound) {
        return changed(copy -> copy.leastSlope = bound);
    }

    /**
     * Accepts equations that hold only in the limit, as some rows' indices go to infinity: weights that must be zero,
     * say. Without this, such a problem has no solution, as under separation in a logistic regression.
     */
    public Maximisation allowingLimit() {
        return changed(copy -> copy.limitAllowed = true);
    }

    /** Declares that the curve's slope is a calibration weight, which is then the step's {@link #pull}. */
    public Maximisation asCalibration() {
        return changed(copy -> copy.calibrates = true);
    }

    @Override
    public Optional<Expr> pull() {
        return calibrates ? Optional.of(curve().derivative(parameter.index())) : Optional.empty();
    }

    /** Returns the problem with a start, which must lie inside the curve's domain. */
    public Maximisation startingAt(Coefficients coefficients) {
        return changed(copy -> copy.start = coefficients);
    }

    public Maximisation failingWith(Failure message) {
        return changed(copy -> copy.failure = message);
    }

    private Maximisation changed(Consumer<Maximisation> change) {
        Maximisation copy = new Maximisation(parameter, curve, target);
        copy.rows = rows;
        copy.leastSlope = leastSlope;
        copy.limitAllowed = limitAllowed;
        copy.calibrates = calibrates;
        copy.start = start;
        copy.failure = failure;
        change.accept(copy);
        return copy;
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

    public boolean allowsLimit() {
        return limitAllowed;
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
