package org.counterweight.core.expr;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A formula seen as its factors times a number that is {@code on} at one code and {@code off} at all others. */
record Level(Code code, int position, double off, double on, List<Level.Factor> factors) {
    /** A formula that multiplies or, as a condition, only says where the product is zero. */
    record Factor(Expr formula, boolean condition) {}

    @Nullable
    Level affine(double centre, double factor) {
        return centre == 0 || factors.isEmpty()
                ? new Level(code, position, (off - centre) * factor, (on - centre) * factor, factors)
                : null;
    }

    Level times(Factor factor) {
        return new Level(
                code,
                position,
                off,
                on,
                Stream.concat(factors.stream(), Stream.of(factor)).toList());
    }

    /** Of two indicators, the one whose column has fewer levels becomes a factor. */
    static @Nullable Level product(Expr left, Expr right) {
        Level first = left.level();
        Level second = right.equals(left) ? first : right.level();
        if (first != null && right.equals(left) && first.factors.isEmpty()) {
            return new Level(first.code, first.position, first.off * first.off, first.on * first.on, first.factors);
        }
        if (first != null && (second == null || first.code.count() >= second.code.count())) {
            return first.times(new Factor(right, false));
        }
        return second == null ? null : second.times(new Factor(left, false));
    }

    Expr multiplier() {
        Expr product = Expr.one();
        for (Factor factor : factors) {
            product = factor.condition ? product.when(factor.formula) : product.times(factor.formula);
        }
        return product;
    }
}
