package org.counterweight.core.expr;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The same number in every row. */
final class Constant extends Expr {
    static final Constant ZERO = new Constant(0);
    static final Constant ONE = new Constant(1);

    private final double value;

    Constant(double value) {
        super(List.of());
        this.value = value;
    }

    double value() {
        return value;
    }

    @Override
    double[] compute(RowBlock block) {
        return value == 0 ? block.zeros() : value == 1 ? block.ones() : block.filled(value);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Constant constant && Double.compare(value, constant.value) == 0;
    }

    @Override
    public int hashCode() {
        return Double.hashCode(value);
    }
}
