package org.counterweight.core.expr;

import java.util.List;
import java.util.function.Predicate;

/** A formula that stands for another, whose slopes in the data it takes. The other is never computed. */
final class StandIn extends Expr {
    private final Expr original;

    StandIn(Expr value, Expr original) {
        super(List.of(value));
        this.original = original;
    }

    Expr original() {
        return original;
    }

    @Override
    double[] compute(RowBlock block) {
        return block.values(argument(0));
    }

    @Override
    Expr on(List<Expr> replacements) {
        return new StandIn(replacements.get(0), original);
    }

    @Override
    Expr chain(int position, Expr inner) {
        return inner;
    }

    @Override
    int degree(Predicate<Index> unknown) {
        return argument(0).degreeIn(unknown);
    }
}
