package org.counterweight.core.expr;

import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds where a formula jumps: each row is moved to each threshold, and the formula's change across it is compared with its slopes. */
final class Jumps {
    private static final int NEWTON_STEPS = 8;
    private static final double HAIR = 1e-7;

    private Jumps() {}

    static Expr of(Expr formula) {
        return gaps(formula)
                .flatMap(gap -> gap.indices().stream())
                .map(Index::parameter)
                .distinct()
                .map(parameter -> along(formula, parameter))
                .reduce(Expr.zero(), Expr::plus);
    }

    /** Returns, for each comparison of a parameter, the difference of its sides. */
    private static Stream<Expr> gaps(Expr formula) {
        return formula.parts().stream()
                .filter(part -> part instanceof Binary binary && binary.operator() == Binary.Operator.EXCEEDS)
                .map(part -> part.argument(0).minus(part.argument(1)));
    }

    /** All of a parameter's indices move together, in a direction that no simple contrast of its coefficients cancels. */
    private static Expr along(Expr formula, Parameter parameter) {
        Index move = Parameter.scalar("move").index();
        double[] direction = IntStream.range(0, parameter.size())
                .mapToDouble(j -> 1 / Math.sqrt(j + 1.0))
                .toArray();
        Expr moved = replaced(
                formula,
                index -> index.parameter().equals(parameter)
                        ? index.plus(move.times(
                                Expr.combination(direction, index.design().terms())))
                        : index,
                new HashMap<>());
        Expr slope = moved.derivative(move);
        BiFunction<Expr, Expr, Expr> at =
                (part, place) -> replaced(part, index -> index.equals(move) ? place : index, new HashMap<>());
        return gaps(moved)
                .filter(gap -> gap.indices().contains(move))
                .map(gap -> {
                    Expr root = Expr.zero();
                    for (int step = 0; step < NEWTON_STEPS; step++) {
                        root = root.minus(at.apply(gap.dividedBy(gap.derivative(move)), root));
                    }
                    Expr hair = root.squared().plus(1).sqrt().times(HAIR);
                    Expr above = at.apply(moved, root.plus(hair));
                    Expr below = at.apply(moved, root.minus(hair));
                    Expr smooth = at.apply(slope, root.plus(hair))
                            .squared()
                            .plus(at.apply(slope, root.minus(hair)).squared())
                            .times(hair.times(8).squared());
                    return above.minus(below)
                            .squared()
                            .exceeds(smooth.plus(above.squared().times(1e-18)));
                })
                .reduce(Expr.zero(), Expr::plus);
    }

    private static Expr replaced(Expr formula, Function<Index, Expr> change, Map<Expr, Expr> done) {
        Expr result = formula.hasIndex() ? done.get(formula) : formula;
        if (result == null) {
            result = formula instanceof Index index
                    ? change.apply(index)
                    : formula.on(formula.arguments().stream()
                            .map(part -> replaced(part, change, done))
                            .toList());
            done.put(formula, result);
        }
        return result;
    }
}
