package org.counterweight.engine.narrow;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.core.internal.Compact;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.Census;

/**
 * Why the default estimator gives way to one that sweeps categories out.
 *
 * @param column the category at fault
 * @param note what the result says of it
 */
public record Sweeping(String column, String note) {
    /** Room for the terms that a search may add. */
    private static final int FOUND = 100;

    /** Balancing eliminates the largest category, and holds a number for each of its levels and each other term. */
    public static Optional<Sweeping> ofTooManyLevels(Census census, Plan plan) {
        List<String> covariates = plan.call().columns(Input.COVARIATES).stream()
                .filter(census.tallies()::containsKey)
                .distinct()
                .toList();
        List<String> large = covariates.stream()
                .filter(name -> census.isCoded(name) && census.count(name) > Compact.LARGE + 1)
                .sorted(Comparator.comparingInt(census::count).reversed())
                .toList();
        if (large.size() < 2) {
            return Optional.empty();
        }
        long all = FOUND
                + covariates.stream()
                        .mapToLong(name -> census.isCoded(name) ? census.count(name) : 1)
                        .sum();
        long others = all - census.count(large.get(0));
        return others <= Matrix.MOST_DENSE && others * all <= Matrix.MOST_NUMBERS
                ? Optional.empty()
                : Optional.of(new Sweeping(
                        large.get(0),
                        Phrases.list(large)
                                + " together have too many levels to balance, so each level's mean is swept out."));
    }
}
