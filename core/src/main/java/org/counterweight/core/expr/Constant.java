package org.counterweight.core.expr;

import java.util.List;
import org.jspecify.annotations.Nullable;
/** The same number in every row. */
final class Constant extends Expr {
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
        return block.filled(value);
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
