package org.counterweight.core.expr;

import java.util.List;
import java.util.function.Predicate;
import org.counterweight.algebra.Loops;
import org.jspecify.annotations.Nullable;

/** A value where a condition holds, and zero elsewhere. */
final class When extends Expr {
    When(Expr value, Expr condition) {
        super(List.of(value, condition));
    }

    @Override
    double[] compute(RowBlock block) {
        double[] condition = block.values(argument(1));
        if (block.isZero(condition)) {
            return block.zeros();
        }
        double[] value = block.values(argument(0));
        if (condition == block.ones() || Loops.leading(false, condition, block.size()) == block.size()) {
            return value;
        }
        double[] out = block.scratch();
        Loops.when(value, condition, out, block.size());
        return out;
    }

    @Override
    Expr on(List<Expr> replacements) {
        return replacements.get(0).when(replacements.get(1));
    }

    @Override
    Expr chain(int position, Expr inner) {
        return position == 0 ? inner.when(argument(1)) : zero();
    }

    @Override
    int degree(Predicate<Index> unknown) {
        return argument(1).degreeIn(unknown) == 0 ? argument(0).degreeIn(unknown) : 2;
    }

    @Override
    @Nullable
    Level level() {
        Level level = argument(0).level();
        return level == null ? null : level.times(new Level.Factor(argument(1), true));
    }
}
