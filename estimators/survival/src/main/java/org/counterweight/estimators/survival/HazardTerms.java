package org.counterweight.estimators.survival;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Category;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.StandardOptions;

/** Fits each arm's Cox model on the covariates' main effects and, where the estimator's terms are automatic, on whatever else the data show to matter. */
final class HazardTerms {

    /** An automatic model takes one term for every so many rows that leave. */
    private static final int LEAVERS_PER_TERM = 5;

    /** A large category counts if its levels' spread is this many standard errors beyond chance. */
    private static final double CLEAR = 2.6;

    private HazardTerms() {}

    /** Returns the main effects, without any large category's. */
    static Design mainEffects(Task task) {
        Set<String> large = Covariate.large(task.covariates()).keySet();
        return Covariate.design(task.covariates().stream()
                .filter(covariate -> !large.contains(covariate.column()))
                .toList());
    }

    /** Returns the fits of some arms' models. An arm whose covariates all but determine who leaves has none. */
    static Map<Arm, FittedHazard> fit(Task task, Map<Arm, Hazard> hazards) {
        Design mains = mainEffects(task);
        Map<Arm, FittedHazard> fits = new LinkedHashMap<>();
        hazards.forEach((arm, hazard) -> on(task, hazard, mains).ifPresent(fit -> fits.put(arm, fit)));
        if (fits.isEmpty() || !StandardOptions.isAutomatic(task.settings())) {
            return fits;
        }
        Expr residual = fits.values().stream().map(FittedHazard::residual).reduce(Expr.zero(), Expr::plus);
        Search search = new Search(
                Search.values(task, Input.TREATMENT).stream()
                        .map(arm -> Search.Response.of(residual, arm))
                        .toList(),
                Optional.empty(),
                Optional.empty());
        Design found = task.sieve().find(task, search).found();
        fits.replaceAll((arm, plain) -> {
            Design more = found.with(levels(task, plain));
            return more.size() == 0
                    ? plain
                    : on(task, plain.hazard(), mains.with(more)).orElse(plain);
        });
        return fits;
    }

    private static Optional<FittedHazard> on(Task task, Hazard hazard, Design terms) {
        Sample sample = task.sample();
        int room = hazard.times().size() / LEAVERS_PER_TERM;
        if (room < terms.size() && StandardOptions.isAutomatic(task.settings())) {
            // Ties hide how many leave.
            room = (int) Math.round(sample.sum(hazard.leaves()
                            .dividedBy(sample.weight())
                            .when(hazard.member().when(sample.weight()))))
                    / LEAVERS_PER_TERM;
            return FittedHazard.of(
                    sample, hazard.on(sample, room < terms.size() ? strongest(sample, hazard, terms, room) : terms));
        }
        return FittedHazard.of(sample, hazard.on(sample, terms));
    }

    /** Returns so many of some standardised terms: those with the largest scores in the model without any. */
    private static Design strongest(Sample sample, Hazard hazard, Design terms, int count) {
        double[] scores = sample.batch()
                .sum(hazard.residual(hazard.at(sample, new double[hazard.terms().size()])), terms)
                .vector();
        Set<Integer> kept = IntStream.range(0, scores.length)
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(j -> (float) -Math.abs(scores[j]))
                        .thenComparing(terms.names()::get))
                .limit(count)
                .collect(Collectors.toSet());
        return terms.select(kept::contains);
    }

    /**
     * Returns one term for each large category whose levels clearly differ: the logarithm of a level's leavers over their expected number, shrunk
     * toward zero as a gamma frailty would be.
     */
    private static Design levels(Task task, FittedHazard fit) {
        Design terms = Design.CONSTANT.slice(0, 0);
        Expr residual = fit.residual();
        List<Expr> summed = List.of(
                residual,
                fit.hazard().leaves().when(fit.hazard().member()),
                residual.squared().times(task.sample().weight()));
        for (Category category :
                task.categories().stream().filter(Category::isLarge).toList()) {
            double[][] sums = task.sample()
                    .batch()
                    .sumsByCode(category.code(), category.codes(), summed)
                    .get();
            ToDoubleFunction<IntToDoubleFunction> total = part ->
                    IntStream.range(0, category.codes()).mapToDouble(part).sum();
            IntToDoubleFunction expected = level -> sums[1][level] - sums[0][level];
            double excess = total.applyAsDouble(level -> sums[0][level] * sums[0][level] - sums[2][level]);
            if (excess > CLEAR * Math.sqrt(2 * total.applyAsDouble(level -> sums[2][level] * sums[2][level]))) {
                double prior = total.applyAsDouble(level -> Math.pow(expected.applyAsDouble(level), 2)) / excess;
                terms = terms.with(
                        category.name(),
                        category.code()
                                .lookUp(IntStream.range(0, category.codes())
                                        .mapToDouble(level -> Math.log(
                                                (sums[1][level] + prior) / (expected.applyAsDouble(level) + prior)))
                                        .toArray()));
            }
        }
        return terms;
    }
}
