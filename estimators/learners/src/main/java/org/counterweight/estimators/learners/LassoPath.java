package org.counterweight.estimators.learners;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * The lasso along falling penalties, on standardised terms after an unpenalised constant. Each fit is proximal Newton:
 * passes give the gradient and Hessian, and coordinate descent minimises the penalised quadratic on K by K sums.
 */
final class LassoPath {
    private static final int PENALTIES = 25;
    private static final double RATIO = 0.75;
    /** The path ends after this many penalties that do not improve on the best. */
    private static final int PATIENCE = 4;

    private static final double TOLERANCE = 1e-5;

    private final Sample sample;
    private final Design design;
    private final Expr response;
    private final boolean logistic;
    private double[] coefficients;
    private double[] gradient = {};
    private double loss;

    LassoPath(Sample sample, Design design, Expr response, boolean logistic) {
        this.sample = sample;
        this.design = design;
        this.response = response;
        this.logistic = logistic;
        coefficients = new double[design.size()];
        double mean = sample.summarise(List.of(response)).get(0).mean();
        coefficients[0] = logistic ? Math.log(mean / (1 - mean)) : mean;
        evaluate();
    }

    /** Returns the index with the least corrected AIC. */
    Expr best() {
        double weight = sample.sum(Expr.one());
        double rows = weight * weight / sample.sum(sample.weight());
        double penalty = Arrays.stream(gradient).map(Math::abs).max().orElseThrow();
        double[] best = coefficients;
        double least = Double.POSITIVE_INFINITY;
        for (int step = 0, worse = 0; step < PENALTIES && worse < PATIENCE; step++, penalty *= RATIO) {
            long active = Arrays.stream(fit(penalty))
                    .filter(coefficient -> coefficient != 0)
                    .count();
            double deviance = logistic ? 2 * loss * rows / weight : rows * Math.log(Math.max(1e-12, loss / weight));
            double criterion =
                    active + 1 < rows ? deviance + 2 * active * rows / (rows - active - 1) : Double.POSITIVE_INFINITY;
            worse = criterion < least ? 0 : worse + 1;
            best = worse == 0 ? coefficients : best;
            least = Math.min(least, criterion);
        }
        return Expr.combination(best, design.terms());
    }

    /** Returns the coefficients that minimise the summed loss plus the penalty times their absolute values. */
    double[] fit(double penalty) {
        Expr p = Expr.combination(coefficients, design.terms()).expit();
        double[][] hessian = sample.batch()
                .crossProduct(design, logistic ? p.times(p.complement()) : Expr.one(), design)
                .matrix();
        for (int iteration = 0; iteration < 100; iteration++) {
            double[] from = coefficients;
            double before = objective(penalty);
            double[] to = descend(hessian, penalty);
            for (double length = 1; ; length /= 2) {
                double share = length;
                coefficients = IntStream.range(0, to.length)
                        .mapToDouble(j -> share * to[j] + (1 - share) * from[j])
                        .toArray();
                evaluate();
                if (objective(penalty) <= before || length < 1e-3) {
                    break;
                }
            }
            if (!logistic || before - objective(penalty) <= TOLERANCE * TOLERANCE * before) {
                break;
            }
        }
        return coefficients;
    }

    private double[] descend(double[][] hessian, double penalty) {
        double[] next = coefficients.clone();
        double[] slope = gradient.clone();
        double moved = Double.POSITIVE_INFINITY;
        for (int sweep = 0; sweep < 1000 && moved > TOLERANCE; sweep++) {
            moved = 0;
            for (int j = 0; j < next.length; j++) {
                double pull = hessian[j][j] * next[j] + slope[j];
                double shrunk = j == 0 ? pull : Math.signum(pull) * Math.max(0, Math.abs(pull) - penalty);
                double change = hessian[j][j] > 0 ? shrunk / hessian[j][j] - next[j] : 0;
                next[j] += change;
                for (int k = 0; change != 0 && k < next.length; k++) {
                    slope[k] -= change * hessian[j][k];
                }
                moved = Math.max(moved, Math.abs(change));
            }
        }
        return next;
    }

    private double objective(double penalty) {
        return loss
                + penalty * Arrays.stream(coefficients).skip(1).map(Math::abs).sum();
    }

    private void evaluate() {
        Expr index = Expr.combination(coefficients, design.terms());
        Expr residual = response.minus(logistic ? index.expit() : index);
        Batch batch = sample.batch();
        Batch.Total losses = batch.sum(
                logistic
                        ? index.softplus().minus(index.times(response))
                        : residual.squared().times(0.5));
        gradient = batch.sum(residual, design).vector();
        loss = losses.scalar();
    }
}
