package org.counterweight.solvers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Compact;
import org.counterweight.core.expr.Design;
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
    static Expr shift(Index index, Expr pull, Expr weight, double[][] jacobian) {
        // A regression's residual may be written with either sign.
        double sign = IntStream.range(0, jacobian.length)
                                .mapToDouble(j -> jacobian[j][j])
                                .sum()
                        > 0
                ? 1
                : -1;
        Expr reach = quadraticForm(index.design(), jacobian, sign).times(weight.times(sign));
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

    /** Returns {@code u'H^-1 u} as a sum of squares. A large category comes first, so that its share is one number for each level. */
    private static Expr quadraticForm(Design design, double[][] jacobian, double sign) {
        Compact compact = design.compact();
        int family = IntStream.range(0, compact.families().size())
                .filter(f -> compact.families().get(f).multiplier().equals(Expr.one()))
                .boxed()
                .max(Comparator.comparingInt(f -> compact.families().get(f).codes()))
                .orElse(Integer.MIN_VALUE);
        int[] order = IntStream.range(0, design.size())
                .boxed()
                .sorted(Comparator.comparing(j -> compact.places().get(j).family() != family))
                .mapToInt(Integer::intValue)
                .toArray();
        double[][] ordered = new double[order.length][order.length];
        for (int j = 0; j < order.length; j++) {
            for (int k = 0; k < order.length; k++) {
                ordered[j][k] = sign * jacobian[order[j]][order[k]];
            }
        }
        List<Compact.Place> levels = Arrays.stream(order)
                .mapToObj(compact.places()::get)
                .filter(place -> place.family() == family)
                .toList();
        OrderedCholesky factor = OrderedCholesky.of(ordered, ConcaveObjective.FLAT);
        List<Expr> terms = Arrays.stream(order).mapToObj(design.terms()::get).toList();
        List<Expr> parts = new ArrayList<>();
        List<Double> scales = new ArrayList<>();
        for (int j = levels.size(); j < order.length; j++) {
            if (factor.keeps(j)) {
                parts.add(
                        Expr.combination(factor.remainderCoefficients(j), terms).squared());
                scales.add(1 / factor.remainder(j));
            }
        }
        Expr dense = Expr.combination(
                scales.stream().mapToDouble(Double::doubleValue).toArray(), parts);
        return levels.isEmpty() ? dense : dense.plus(byLevel(compact.families().get(family), levels, factor));
    }

    private static Expr byLevel(Compact.Family family, List<Compact.Place> levels, OrderedCholesky factor) {
        double[] table = new double[family.codes()];
        for (int code = 0; code < table.length; code++) {
            double[] row = new double[levels.size()];
            for (int j = 0; j < row.length; j++) {
                row[j] = levels.get(j).code() == code
                        ? levels.get(j).on()
                        : levels.get(j).off();
            }
            double[] whitened = Arrays.copyOf(factor.whiten(row), row.length);
            table[code] = Vectors.dot(whitened, whitened);
        }
        return Expr.of(code -> table[(int) code[0]], family.code());
    }
}
