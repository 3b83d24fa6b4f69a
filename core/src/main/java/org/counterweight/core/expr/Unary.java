package org.counterweight.core.expr;

import java.util.List;

/** An elementary function. */
final class Unary extends Expr {
    enum Operator {
        EXP,
        EXPM1,
        LOG,
        LOG1P,
        SQRT,
        TANH,
        EXPIT,
        SOFTPLUS
    }

    private final Operator operator;

    Unary(Operator operator, Expr x) {
        super(List.of(x));
        this.operator = operator;
    }

    @Override
    double[] compute(RowBlock block) {
        double[] x = block.values(argument(0));
        double[] out = block.scratch();
        int size = block.size();
        for (int i = 0; i < size; i++) {
            out[i] = at(x[i]);
        }
        return out;
    }

    private double at(double x) {
        return switch (operator) {
            case EXP -> Math.exp(x);
            case EXPM1 -> Math.expm1(x);
            case LOG -> Math.log(x);
            case LOG1P -> log1p(x);
            case SQRT -> Math.sqrt(x);
            case TANH -> tanh(x);
            case EXPIT -> 1 / (1 + Math.exp(-x));
            case SOFTPLUS -> Math.max(x, 0) + log1p(Math.exp(-Math.abs(x)));
        };
    }

    /** The JDK's own log1p and tanh are several times slower than its log and exp. These lose a few units in the last place. */
    private static double log1p(double x) {
        double sum = 1 + x;
        return sum == 1 || x == Double.POSITIVE_INFINITY ? x : Math.log(sum) * (x / (sum - 1));
    }

    private static double tanh(double x) {
        if (Math.abs(x) < 0.1) {
            return Math.tanh(x);
        }
        double tail = Math.exp(-2 * Math.abs(x));
        return Math.copySign((1 - tail) / (1 + tail), x);
    }

    @Override
    Expr on(List<Expr> replacements) {
        return new Unary(operator, replacements.get(0));
    }

    @Override
    Expr chain(int position, Expr inner) {
        Expr x = argument(0);
        // The slopes of tanh and expit use both tails, since 1 - p loses its digits as p nears 1.
        return switch (operator) {
            case EXP -> times(inner);
            case EXPM1 -> x.exp().times(inner);
            case LOG -> inner.dividedBy(x);
            case LOG1P -> inner.dividedBy(x.plus(1));
            case SQRT -> inner.dividedBy(times(2));
            case TANH -> x.times(2).expit().times(x.times(-2).expit()).times(4).times(inner);
            case EXPIT -> times(x.negate().expit()).times(inner);
            case SOFTPLUS -> x.expit().times(inner);
        };
    }

    Operator operator() {
        return operator;
    }
}
