package org.counterweight.core.model;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;

/**
 * Each row's own effect, given its covariates.
 *
 * @param effect in the outcome's units, on terms of the covariates alone
 * @param steps those that solve for it, if the fit's solution does not
 * @param wider gives the same effect with every main effect as a modifier too, unless it has them all. That effect's error, and its distance from this
 *     one, make this one's error
 */
public record RowEffect(Index effect, List<Step> steps, Supplier<Optional<RowEffect>> wider) {
    /** The levels of a column with more than this are no modifiers. */
    private static final int MOST_LEVELS = 30;

    public RowEffect {
        steps = List.copyOf(steps);
    }

    /** Makes an effect whose terms leave nothing out. */
    public RowEffect(Index effect, List<Step> steps) {
        this(effect, steps, Optional::empty);
    }

    /** Returns those of some terms that may modify an effect. */
    public static Design modifiers(Task task, Design terms) {
        Map<String, Long> levels =
                task.covariates().stream().collect(Collectors.groupingBy(Covariate::column, Collectors.counting()));
        Set<String> many = task.covariates().stream()
                .filter(level -> levels.getOrDefault(level.column(), 0L) > MOST_LEVELS)
                .map(Covariate::name)
                .collect(Collectors.toSet());
        return terms.select(j -> !many.contains(terms.names().get(j)));
    }

    /** Returns some modifiers followed by the main effects that they lack, if they lack any. */
    public static Optional<Design> widened(Task task, Design modifiers) {
        Design mains = modifiers(task, Covariate.design(task.covariates()));
        Set<String> known = Set.copyOf(modifiers.names());
        return Optional.of(mains.select(j -> !known.contains(mains.names().get(j))))
                .filter(more -> more.size() > 0)
                .map(modifiers::with);
    }

    /** Returns a fit's solution with these steps. */
    public Solution solve(Fit fit) {
        return fit.solution().then(steps.toArray(Step[]::new));
    }

    /**
     * Each row's effect {@code sum[b t]} over some terms t, with the error {@code |R t|}.
     *
     * @param root the rows of R, where R'R is the mean squared error of b
     */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    public record Solved(List<Expr> terms, double[] coefficients, List<double[]> root) {
        /** The names of the two in a table of rows. */
        public static final String EFFECT = "effect";

        public static final String ERROR = "effect_error";

        public Expr effect() {
            return Expr.combination(coefficients, terms);
        }

        public Expr error() {
            return Expr.combination(
                            DoubleStream.generate(() -> 1).limit(root.size()).toArray(),
                            root.stream()
                                    .map(row -> Expr.combination(row, terms).squared())
                                    .toList())
                    .sqrt();
        }
    }
}
