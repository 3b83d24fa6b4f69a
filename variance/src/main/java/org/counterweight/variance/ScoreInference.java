package org.counterweight.variance;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.algebra.Student;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Interval.IntervalMethod;

/**
 * Limits for a function of some risks, recovered from each risk's Wilson limits (Newcombe's rule, or MOVER). Each risk in turn is moved to its limit,
 * and the function's changes on one side are joined as standard errors would be. The p-value is that of the interval that just reaches zero.
 */
final class ScoreInference implements Inference {
    private static final double WIDEST = 1e4;

    private final Inference wald;
    private final double value;
    private final Risks risks;
    private final Expr target;
    private final List<Chance> chances;
    private final double[][] correlation;
    /** The risks on which the target depends. */
    private final int[] used;

    /** A risk, and the size of the plain sample that would know it as well. */
    record Chance(double value, double size) {
        /** Returns Wilson's limit, which is the lower one for a negative critical value. */
        double limit(double critical) {
            double added = critical * critical / size;
            double half = critical * Math.sqrt((value * (1 - value) + added / 4) / size);
            return Math.max(0, Math.min(1, (value + added / 2 + half) / (1 + added)));
        }
    }

    /** The target has a value, and the risks have a covariance. */
    ScoreInference(
            Inference wald, Expr target, double value, Risks risks, List<Chance> chances, double[][] covariance) {
        this.wald = wald;
        this.value = value;
        this.risks = risks;
        this.target = target;
        this.chances = chances;
        double[] signs = IntStream.range(0, chances.size())
                .mapToDouble(risk -> Math.signum(risks.slope(target, risk)))
                .toArray();
        used = IntStream.range(0, signs.length).filter(risk -> signs[risk] != 0).toArray();
        correlation = Arrays.stream(used)
                .mapToObj(j -> Arrays.stream(used)
                        .mapToDouble(k -> j == k
                                ? 1
                                : covariance[j][k] == 0
                                        ? 0
                                        : signs[j]
                                                * signs[k]
                                                * covariance[j][k]
                                                / Math.sqrt(covariance[j][j] * covariance[k][k]))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** Returns the limit on one side, which is -1 or 1. */
    private double limit(double critical, int side) {
        double[] ends = Arrays.stream(used)
                .mapToDouble(risk -> risks.moved(
                        target,
                        risk,
                        chances.get(risk).limit(critical * side * Math.signum(risks.slope(target, risk)))))
                .toArray();
        if (ends.length == 1) {
            return ends[0];
        }
        double square = 0;
        for (int j = 0; j < ends.length; j++) {
            for (int k = 0; k < ends.length; k++) {
                square += correlation[j][k]
                        * Math.max(0, side * (ends[j] - value))
                        * Math.max(0, side * (ends[k] - value));
            }
        }
        return value + side * (Double.isNaN(square) ? Double.POSITIVE_INFINITY : Math.sqrt(Math.max(0, square)));
    }

    @Override
    public Interval interval(double level) {
        double critical = new Student(degreesOfFreedom()).critical(level);
        return new Interval(level, limit(critical, -1), limit(critical, 1));
    }

    @Override
    public double pValue() {
        if (used.length == 1 || value == 0) {
            return wald.pValue();
        }
        int side = value > 0 ? -1 : 1;
        double low = 0;
        double high = 1;
        while (high < WIDEST && side * limit(high, side) < 0) {
            low = high;
            high *= 2;
        }
        for (int halving = 0; halving < 45; halving++) {
            double middle = (low + high) / 2;
            if (side * limit(middle, side) < 0) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return new Student(degreesOfFreedom()).pValue(high);
    }

    @Override
    public double standardError() {
        return wald.standardError();
    }

    @Override
    public double degreesOfFreedom() {
        return wald.degreesOfFreedom();
    }

    @Override
    public IntervalMethod method() {
        return IntervalMethod.SCORE;
    }
}
