package org.counterweight.core.expr;

import java.util.List;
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
            return ZERO;
        }
        return centre == 0 && factor == 1 ? x : new Affine(x, centre, factor);
    }

    @Override
    double[] compute(RowBlock block) {
        double[] x = block.values(argument(0));
        double[] out = block.scratch();
        int size = block.size();
        for (int i = 0; i < size; i++) {
            out[i] = (x[i] - centre) * factor;
        }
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
}
