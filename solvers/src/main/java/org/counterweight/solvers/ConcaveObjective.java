package org.counterweight.solvers;

import java.util.Arrays;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import java.util.stream.IntStream;
import java.util.List;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
/** A {@link Maximisation} on one sample: its value, gradient and curvature, each from one pass. */
final class ConcaveObjective {
    /** A pivot below this share of its diagonal entry is rounding error. */
    static final double FLAT = 1e-13;

    private static final double RIDGE = 1e-12;

    private final Sample sample;
    private final Maximisation problem;
    private final Coefficients earlier;
    private final Design design;
    private final Expr curve;
    private final Expr slope;
    private final Expr bend;
    private final double[] targetTotals;
    private final double[] termSquares;
    private final double targetSquares;

    /**
     * The objective at one point.
     *
     * @param gap the largest entry of the gradient, relative to the sums that cancel in it; it has no units
     * @param magnitude the size of the sums that cancel in the value, which bounds its rounding error
     */
    @SuppressWarnings("ArrayRecordComponent") // Points never leave the solver and are never compared.
    record Point(double[] coefficients, double value, double[] gradient, double gap, double magnitude) {
        boolean isFinite() {
            return Double.isFinite(value) && Double.isFinite(gap);
        }
    }

    /**
     * The negated Hessian, factored.
     *
     * @param flat the directions without curvature, in which the factor has a small ridge
     * @param scale how many times larger the Hessian is than the factored matrix
     */
    record Curvature(OrderedCholesky factor, List<double[]> flat, double scale) {
        double[] solve(double[] gradient) {
            return Arrays.stream(factor.solve(gradient)).map(entry -> entry / scale).toArray();
        }
    }

    ConcaveObjective(Sample sample, Maximisation problem, Coefficients earlier) {
        this.sample = sample;
        this.problem = problem;
        this.earlier = earlier;
        Index index = problem.parameter().index();
        design = index.design();
        curve = problem.curve();
        slope = curve.derivative(index);
        bend = slope.derivative(index).negate();
        Expr target = earlier.bind(problem.target());
        Batch batch = sample.batch();
        Batch.Total totals = batch.sum(target, design);
        Batch.Total squares = batch.sum(Expr.ONE, design.map(Expr::squared));
        targetSquares = batch.sum(target.squared()).scalar();
        targetTotals = totals.vector();
        termSquares = squares.vector();
    }

    Point at(double[] coefficients) {
        Coefficients values = earlier.with(problem.parameter(), coefficients);
        Batch batch = sample.batch();
        Batch.Total curves = batch.sum(values.bind(curve));
        Batch.Total slopes = batch.sum(values.bind(slope), design);
        double squares = targetSquares + batch.sum(values.bind(slope).squared()).scalar();
        double[] gradient = Vectors.along(slopes.vector(), -1, targetTotals);
        double gap = 0;
        double magnitude = Math.abs(curves.scalar());
        for (int j = 0; j < gradient.length; j++) {
            double scale = Math.sqrt(termSquares[j] * squares);
            gap = Math.max(gap, gradient[j] == 0 ? 0 : Math.abs(gradient[j]) / scale);
            magnitude += Math.abs(coefficients[j]) * scale;
        }
        double value = curves.scalar() - Vectors.dot(coefficients, targetTotals);
        return new Point(coefficients, value, gradient, Double.isFinite(squares) ? gap : Double.NaN, magnitude);
    }

    Curvature curvature(Point point) {
        Expr weight = earlier.with(problem.parameter(), point.coefficients).bind(bend);
        double[][] hessian = sample.batch().crossProduct(design, weight, design).matrix();
        OrderedCholesky factor = OrderedCholesky.of(hessian, FLAT);
        List<double[]> flat = IntStream.range(0, hessian.length)
                .filter(j -> !factor.keeps(j))
                .mapToObj(factor::remainderCoefficients)
                .toList();
        if (flat.isEmpty()) {
            return new Curvature(factor, flat, 1);
        }
        double typical = IntStream.range(0, hessian.length)
                .filter(j -> termSquares[j] > 0)
                .mapToDouble(j -> hessian[j][j] / termSquares[j])
                .max()
                .orElse(0);
        for (int j = 0; j < hessian.length; j++) {
            hessian[j][j] += RIDGE * typical * termSquares[j];
        }
        return new Curvature(OrderedCholesky.of(hessian, FLAT), flat, 1);
    }

    /** Returns whether the objective has a clear slope at a point along a direction. */
    boolean rises(Point point, double[] direction) {
        double length = 0;
        for (int j = 0; j < direction.length; j++) {
            length += direction[j] * direction[j] * termSquares[j];
        }
        return Math.abs(Vectors.dot(point.gradient, direction)) > 1e-7 * Math.sqrt(length * targetSquares);
    }

    /**
     * Returns whether a point's index proves the target out of reach. What the weights have above their least is
     * positive, so the target's mean index under that excess cannot lie below every row's index.
     */
    boolean separates(Point point) {
        double least = problem.leastSlope();
        if (!Double.isFinite(least) || !design.terms().get(0).equals(Expr.ONE)) {
            return false;
        }
        Sample rows = sample.where(problem.rows());
        Summary index = rows.summarise(List.of(Expr.combination(point.coefficients, design.terms()))).get(0);
        double floor = least * rows.sum(Expr.ONE);
        double reached = Vectors.dot(point.coefficients, targetTotals) - floor * index.mean();
        return reached < (targetTotals[0] - floor) * index.min() - 1e-9 * point.magnitude;
    }

    /** Returns whether rows of the target differ in a direction in which the curve's rows do not. */
    boolean targetVaries(double[] direction) {
        Expr outside = earlier.bind(problem.target()).squared().when(problem.rows().complement());
        Batch batch = sample.batch();
        Batch.Total spread = batch.sum(Expr.combination(direction, design.terms()).squared().times(outside));
        return batch.sum(outside).scalar() * 1e-8 < spread.scalar();
    }
}
