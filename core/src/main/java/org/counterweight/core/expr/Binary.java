package org.counterweight.core.expr;

import java.util.List;
/** An arithmetic operation or a comparison. */
final class Binary extends Expr {
    enum Operator {
        PLUS,
        MINUS,
        TIMES,
        DIVIDED_BY,
        EXCEEDS,
        IS
    }

    private final Operator operator;

    Binary(Operator operator, Expr left, Expr right) {
        super(List.of(left, right));
        this.operator = operator;
    }

    @Override
    double[] compute(RowBlock block) {
        double[] a = block.values(argument(0));
        double[] b = block.values(argument(1));
        double[] out = block.scratch();
        int size = block.size();
        // A loop for each operator, so that the compiler can vectorise it.
        switch (operator) {
            case PLUS -> {
                for (int i = 0; i < size; i++) {
                    out[i] = a[i] + b[i];
                }
            }
            case MINUS -> {
                for (int i = 0; i < size; i++) {
                    out[i] = a[i] - b[i];
                }
            }
            case TIMES -> {
                for (int i = 0; i < size; i++) {
                    out[i] = a[i] * b[i];
                }
            }
            case DIVIDED_BY -> {
                for (int i = 0; i < size; i++) {
                    out[i] = a[i] / b[i];
                }
            }
            case EXCEEDS -> {
                for (int i = 0; i < size; i++) {
                    out[i] = a[i] > b[i] ? 1 : 0;
                }
            }
            case IS -> {
                for (int i = 0; i < size; i++) {
                    out[i] = a[i] == b[i] ? 1 : 0;
                }
            }
        }
        return out;
    }

    @Override
    Expr on(List<Expr> replacements) {
        return new Binary(operator, replacements.get(0), replacements.get(1));
    }

    @Override
    Expr chain(int position, Expr inner) {
        return switch (operator) {
            case PLUS -> inner;
            case MINUS -> position == 0 ? inner : inner.negate();
            case TIMES -> inner.times(argument(1 - position));
            case DIVIDED_BY -> (position == 0 ? inner : times(inner).negate()).dividedBy(argument(1));
            case EXCEEDS, IS -> ZERO;
        };
    }
}
