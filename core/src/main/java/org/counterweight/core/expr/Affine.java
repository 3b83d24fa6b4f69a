package org.counterweight.core.expr;

import java.util.List;
import java.util.function.Predicate;
import org.counterweight.algebra.Loops;
import org.jspecify.annotations.Nullable;

/** {@code (x - centre) * factor}. Subtracting first keeps the precision of a value far from zero. */
final class Affine extends Expr {
    private final double centre;
    private final double factor;

    private Affine(Expr x, double centre, double factor) {
        super(List.of(x));
        this.centre = centre;
        this.factor = factor;
    }

    static Expr of(Expr x, double centre, double factor) {
        if (x instanceof Constant constant) {
            return constant((constant.value() - centre) * factor);
        }
        if (factor == 0) {
            return zero();
        }
        return centre == 0 && factor == 1 ? x : new Affine(x, centre, factor);
    }

    @Override
    double[] compute(RowBlock block) {

        double[] x = block.values(argument(0));
        double[] out = block.scratch();
        Loops.affine(x, centre, factor, out, block.size());
        return out;
    }

    @Override
    Expr on(List<Expr> replacements) {
        return of(replacements.get(0), centre, factor);
    }

    @Override
    Expr chain(int position, Expr inner) {
        return inner.times(factor);
    }

    @Override
    int degree(Predicate<Index> unknown) {
        return argument(0).degreeIn(unknown);
    }

    @Override
    RowBlock.@Nullable Stored stored(RowBlock block) {
        return argument(0) instanceof Variable stored ? new RowBlock.Stored(stored, centre, factor) : null;
    }

    @Override
    @Nullable
    Level level() {
        Level level = argument(0).level();
        return level == null ? null : level.affine(centre, factor);
    }

    double centre() {
        return centre;
    }

    double factor() {
        return factor;
    }
}
