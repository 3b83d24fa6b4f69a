package org.counterweight.engine.infer;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Compact;
import org.counterweight.core.internal.Uncertainty;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.RowEffect;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.Spread;

/**
 * Each row's own effect f and its error, as formulas of the stored rows. With g the effect that has every main effect as a modifier too, the error
 * is {@code sqrt(var g + (f - g)^2)}, so it allows for variation that was too weak to be found.
 */
public final class RowEffects {

    /** An effect, solved, on the terms that it uses. */
    private record Fitted(Solution solution, List<Expr> terms, List<Expr> coefficients) {
        static Fitted of(Fit fit, RowEffect own) {
            List<Expr> terms = own.effect().design().terms();
            int[] used = IntStream.range(0, terms.size())
                    .filter(j -> !terms.get(j).isZero())
                    .toArray();
            return new Fitted(
                    own.solve(fit),
                    Arrays.stream(used).mapToObj(terms::get).toList(),
                    Arrays.stream(used)
                            .mapToObj(own.effect().parameter()::coefficient)
                            .toList());
        }

        double[] values() {
            return coefficients.stream().mapToDouble(solution::value).toArray();
        }

        /** Returns a vector on its own terms as one on some others, which have them all. */
        double[] on(List<Expr> others, double[] own) {
            double[] all = new double[others.size()];
            IntStream.range(0, own.length).forEach(j -> all[others.indexOf(terms.get(j))] += own[j]);
            return all;
        }
    }

    private RowEffects() {}

    public static RowEffect.Solved of(Fit fit, RowEffect own, Uncertainty uncertainty) {
        Fitted narrow = Fitted.of(fit, own);
        // The plain sandwich takes the terms as given here too.
        Fitted wide = uncertainty.equals(Uncertainty.SANDWICH)
                ? narrow
                : wider(fit, own).orElse(narrow);
        List<Expr> terms = Stream.concat(narrow.terms.stream(), wide.terms.stream())
                .distinct()
                .toList();
        double[] coefficients = narrow.on(terms, narrow.values());
        Spread spread = uncertainty.of(wide.solution, wide.coefficients);
        if (Double.isNaN(spread.leastFreedom())) {
            throw new NoSolutionException(
                    "The arms have too few rows or clusters to show the error of a row's own effect, so the fit cannot be saved.");
        }
        OrderedCholesky factor = OrderedCholesky.of(spread.covariance(), 1e-14);
        double[] other = wide.on(terms, wide.values());
        Stream<double[]> gap = wide.equals(narrow)
                ? Stream.empty()
                : Stream.of(IntStream.range(0, other.length)
                        .mapToDouble(j -> coefficients[j] - other[j])
                        .toArray());
        return new RowEffect.Solved(
                terms,
                coefficients,
                Stream.concat(
                                IntStream.range(0, spread.size())
                                        .filter(factor::keeps)
                                        .mapToObj(j -> wide.on(terms, factor.column(j))),
                                gap)
                        .toList());
    }

    /** Where the data cannot give every main effect's slope, the effect's own terms must do. */
    private static Optional<Fitted> wider(Fit fit, RowEffect own) {
        try {
            return own.wider().get().map(more -> Fitted.of(fit, more));
        } catch (NoSolutionException none) {
            return Optional.empty();
        }
    }

    /** Returns whether its errors cost little beside the fit. Each term's takes a pass's worth of work. */
    public static boolean isCheap(RowEffect own) {
        return own.effect().design().terms().stream()
                        .filter(term -> !term.isZero())
                        .count()
                <= 2 * Compact.LARGE;
    }

    /** Returns whether they take no time that a user would notice. */
    public static boolean isQuick(Fit fit) {
        return (double) fit.solution().sample().size()
                        * Math.pow(
                                fit.terms().values().stream()
                                        .mapToInt(Terms::size)
                                        .max()
                                        .orElse(0),
                                2)
                <= 1e8;
    }
}
