package org.counterweight.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.result.Balance;

/** Chooses which of too many covariates to show. */
final class Shortlist {
    private static final Pattern LEVEL = Pattern.compile("(?s)([^=<>!]+)=[^=].*");
    private static final int LEVELS_EACH = 3;

    private Shortlist() {}

    /** Returns all the items or the most interesting, in their own order. A category's levels come after all else, but for its first few. */
    static <T> List<T> of(List<T> items, Function<T, String> name, ToDoubleFunction<T> interest, int limit) {
        Map<String, Integer> taken = new HashMap<>();
        List<Integer> first = new ArrayList<>();
        List<Integer> later = new ArrayList<>();
        IntStream.range(0, items.size())
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -interest.applyAsDouble(items.get(j))))
                .forEachOrdered(j -> {
                    Matcher level = LEVEL.matcher(name.apply(items.get(j)));
                    (level.matches() && taken.merge(level.group(1), 1, Integer::sum) > LEVELS_EACH ? later : first)
                            .add(j);
                });
        return Stream.concat(first.stream(), later.stream())
                .limit(limit)
                .sorted()
                .map(items::get)
                .toList();
    }

    static List<Balance.Difference> of(Balance balance, int limit) {
        return of(
                balance.differences(),
                Balance.Difference::covariate,
                difference -> Math.max(Math.abs(difference.before()), Math.abs(difference.after())),
                limit);
    }
}
