package org.counterweight.engine.diagnose;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate.Category;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Summary;
import org.counterweight.engine.balance.BalanceCheck;

/** Terms that are fitted to few rows shrink the residuals from which a sandwich is made. */
final class ManyTerms extends BuiltInCheck {
    private static final int ROWS_PER_TERM_IN_AN_ARM = 5;

    ManyTerms() {
        super("many-terms", "There are too few effective rows for each term.");
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        List<String> names = review.fit().terms().values().stream()
                .max(Comparator.comparingInt(Terms::size))
                .map(terms -> terms.design().names())
                .orElse(List.of());
        Set<String> used = Set.copyOf(names);
        Map<String, Long> levels = review.task().covariates().stream()
                .filter(covariate -> used.contains(covariate.name()))
                .collect(Collectors.groupingBy(
                        covariate -> covariate.column().replaceFirst("^factor\\((.*)\\)$", "$1"),
                        TreeMap::new,
                        Collectors.counting()));
        List<Category> swept =
                review.task().categories().stream().filter(Category::swept).toList();
        swept.forEach(category ->
                levels.put(category.name().replaceFirst("^factor\\((.*)\\)$", "$1"), category.levels() - 1L));
        long all = names.size()
                + swept.stream().mapToLong(category -> category.levels() - 2L).sum();
        List<String> clusters = review.provenance().columns().getOrDefault("cluster", List.of());
        // A cluster's own indicator takes nothing from the cluster's total.
        long terms = all
                - clusters.stream()
                        .mapToLong(column -> levels.getOrDefault(column, 0L))
                        .sum();
        String remedy = levels.entrySet().stream()
                .filter(column -> clusters.isEmpty() && column.getValue() > 2 && 2 * column.getValue() > all)
                .map(column -> "If the rows at each level of " + Phrases.quote(column.getKey())
                        + " are a pair or a small set, add --cluster " + column.getKey()
                        + ". Otherwise use fewer terms.")
                .findFirst()
                .orElse("Use fewer terms or models.");
        Supplier<List<Summary>> weights = review.batch()
                .summarise(Expr.one(), List.of(review.task().sample().weight()));
        return () -> warn(shortage(review, weights.get().get(0), terms)
                .filter(unused -> terms > 1)
                .map(rows -> "There are " + Phrases.count(terms, "term") + ", but " + rows
                        + ". The standard error is likely too small. " + remedy));
    }

    private static Optional<String> shortage(Review review, Summary weights, long terms) {
        double rows = (double) review.task().sample().size() / (1 + Math.pow(weights.deviation() / weights.mean(), 2));
        return review.balance()
                .flatMap(balance -> balance.arms().stream()
                        .filter(arm -> arm.effectiveAfter() != arm.effectiveBefore()
                                && arm.effectiveAfter() < ROWS_PER_TERM_IN_AN_ARM * (double) terms)
                        .findFirst()
                        .map(arm -> "the rows" + BalanceCheck.where(balance, arm) + " count as only "
                                + Phrases.number(arm.effectiveAfter()) + " after weighting"))
                .or(() -> Optional.of("the rows count as only " + Phrases.number(rows))
                        .filter(unused -> rows < 2 * ROWS_PER_TERM_IN_AN_ARM * (double) terms));
    }
}
