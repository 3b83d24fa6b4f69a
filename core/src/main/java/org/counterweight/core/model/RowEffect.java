package org.counterweight.core.model;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.counterweight.core.expr.Design;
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
}
