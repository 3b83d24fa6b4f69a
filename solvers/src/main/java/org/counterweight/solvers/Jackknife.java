package org.counterweight.solvers;

import java.util.stream.IntStream;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.math.OrderedCholesky;

/**
 * How a row's index would differ, after one Newton step, had its step been solved without it. With its pull r, the sampling weight s,
 * {@code c = -s r'} and {@code H = sum[c u u']}, its leverage is {@code h = c u'H^-1 u}, and the index moves by {@code -s r u'H^-1 u / (1 - h)}.
 */
final class Jackknife {
    /** A row that alone determines a coefficient has leverage 1, and would move without bound. */
    private static final double MOST = 0.9;

    private Jackknife() {}

    /** Returns that move, as a formula of the index. */
    static Expr shift(Index index, Expr pull, Expr weight, Matrix jacobian) {
        // A regression's residual may be written with either sign.
        double sign = IntStream.range(0, jacobian.height())
                                .mapToDouble(j -> jacobian.get(j, j))
                                .sum()
                        > 0
                ? 1
                : -1;
        Expr reach = index.design()
                .quadraticForm(OrderedCholesky.of(jacobian.times(sign), ConcaveObjective.FLAT))
                .times(weight.times(sign));
        return Expr.of(
                        x -> {
                            double leverage = x[1] * x[2];
                            return x[0] * x[2] * (leverage > MOST ? MOST / (1 - MOST) / leverage : 1 / (1 - leverage));
                        },
                        pull,
                        pull.derivative(index),
                        reach)
                .when(pull);
    }
}
