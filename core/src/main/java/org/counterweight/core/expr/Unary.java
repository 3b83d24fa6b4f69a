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
            case LOG1P -> Math.log1p(x);
            case SQRT -> Math.sqrt(x);
            case TANH -> Math.tanh(x);
            case EXPIT -> 1 / (1 + Math.exp(-x));
            case SOFTPLUS -> Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
        };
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
}
