package org.counterweight.core.expr;

import java.util.List;
/** A value where a condition holds, and zero elsewhere. */
final class When extends Expr {
    When(Expr value, Expr condition) {
        super(List.of(value, condition));
    }

    @Override
    double[] compute(RowBlock block) {
        double[] condition = block.values(argument(1));
        if (block.isZero(condition)) {
            return block.values(ZERO);
        }
        double[] value = block.values(argument(0));
        double[] out = block.scratch();
        int size = block.size();
        for (int i = 0; i < size; i++) {
            out[i] = condition[i] == 0 ? 0 : value[i];
        }
        return out;
    }

    @Override
    Expr on(List<Expr> replacements) {
        return replacements.get(0).when(replacements.get(1));
    }

    @Override
    Expr chain(int position, Expr inner) {
        return position == 0 ? inner.when(argument(1)) : ZERO;
    }
}
