package org.counterweight.engine.balance;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.counterweight.core.Phrases;
import org.counterweight.core.model.Covariate;

/** Gives each large category one line in a list that has one for each of its levels. */
public final class LargeCategories {
    private final Map<String, Long> levels;
    private final Map<String, String> columns = new HashMap<>();

    public LargeCategories(List<Covariate> covariates) {
        levels = Covariate.large(covariates);
        covariates.stream()
                .filter(level -> levels.containsKey(level.column()))
                .forEach(level -> columns.put(level.name(), level.column()));
    }

    /** Returns the names of some terms. */
    public List<String> names(List<String> names) {
        return worst(
                names,
                name -> name,
                name -> 0,
                (name, line) -> columns.get(name) + " ("
                        + Phrases.count(levels.getOrDefault(columns.get(name), 0L), "level") + ")");
    }

    /** Keeps the level of each that is largest in some size, in the place of its first, under a name that says so. */
    public <T> List<T> worst(
            List<T> items, Function<T, String> name, ToDoubleFunction<T> size, BiFunction<T, String, T> renamed) {
        Map<String, T> worst = new HashMap<>();
        items.stream()
                .filter(item -> columns.containsKey(name.apply(item)))
                .forEach(item -> worst.merge(
                        Objects.requireNonNull(columns.get(name.apply(item))),
                        item,
                        (first, next) -> size.applyAsDouble(next) > size.applyAsDouble(first) ? next : first));
        List<T> kept = new ArrayList<>();
        for (T item : items) {
            String column = columns.get(name.apply(item));
            T own = column == null ? item : worst.remove(column);
            if (own != null) {
                kept.add(
                        column == null
                                ? own
                                : renamed.apply(
                                        own,
                                        name.apply(own) + " (worst of " + Phrases.count(levels.getOrDefault(column, 0L))
                                                + ")"));
            }
        }
        return kept;
    }
}
