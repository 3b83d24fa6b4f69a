package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Covariate.Category;
import org.counterweight.core.model.Findings;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Batch;

/**
 * The large categories that have too few rows at a level to give each its own effect and compliance. The weights and the baseline still
 * hold them. The effect is then averaged over their levels in proportion to compliance, which matters only if compliance varies.
 */
final class ThinCategories {
    /** A level needs so many of the rows that were searched, on average. */
    private static final int ROWS_PER_LEVEL = 30;

    /** Compliance varies enough to matter if its spread over the levels is this share of its mean. */
    private static final double MATERIAL = 0.25;

    private final Task task;
    private final List<String> columns;
    private final Set<String> levels;

    ThinCategories(Task task, Findings findings) {
        this.task = task;
        columns = task.categories().stream()
                .filter(category -> category.isLarge()
                        && (long) ROWS_PER_LEVEL * category.levels()
                                > findings.rows().size())
                .map(Category::name)
                .toList();
        levels = task.covariates().stream()
                .filter(level -> columns.contains(level.column()))
                .map(Covariate::name)
                .collect(Collectors.toSet());
    }

    Design without(Design design) {
        return design.select(j -> !levels.contains(design.names().get(j)));
    }

    Terms without(Terms terms) {
        return columns.isEmpty()
                ? terms
                : new Terms(
                        terms.description() + " except " + Phrases.list(columns),
                        without(terms.design()),
                        terms.aliased());
    }

    /** Compares the levels' totals of what fitted compliance leaves with the noise in them. */
    Fit checked(Fit fit, BalancedFit solved) {
        if (columns.isEmpty()) {
            return fit;
        }
        Expr compliance =
                solved.solution().bind(solved.compliance().compliance().value());
        Expr left = Exposure.of(task)
                .value()
                .minus(compliance.when(task.instrument().indicator()));
        Design baseline = solved.equations().baseline().design();
        Batch.Total products = task.sample().batch().sum(left, baseline);
        Expr score = left.minus(baseline.combination(
                        task.sample().gram(baseline, Expr.one(), 1e-10).solve(products.vector())))
                .times(solved.solution().bind(BalancedFit.signedWeight(solved.calibration())));
        Design members = Design.of(
                Collections.nCopies(levels.size(), ""),
                task.covariates().stream()
                        .filter(level -> levels.contains(level.name()))
                        .map(Covariate::value)
                        .toList());
        Batch batch = task.sample().batch();
        Batch.Total totals = batch.sum(score, members);
        Batch.Total sizes = batch.sum(Expr.one(), members);
        Batch.Total moved = batch.sum(compliance.squared());
        double rows = (double) task.sample().size();
        double[] noise = batch.sum(score.squared().times(task.sample().weight()), members)
                .vector();
        double expected = Arrays.stream(noise).sum() / (1 - baseline.size() / rows);
        double excess = squares(totals.vector()) - expected;
        double spread = Math.sqrt(Math.max(0, excess) / squares(sizes.vector()));
        return excess > 3 * Math.sqrt(2 * squares(noise)) && spread > MATERIAL * Math.sqrt(moved.scalar() / rows)
                ? fit.withWarning(
                        new Warning(
                                "extrapolated-effect",
                                "Compliance varies between the levels of " + Phrases.list(columns)
                                        + ", with a standard deviation near " + Phrases.number(spread)
                                        + ", but they have too few rows for an effect each. The estimate leans toward the levels that comply most. Add columns that describe the levels to --covariates."))
                : fit;
    }

    private static double squares(double[] values) {
        return Arrays.stream(values).map(value -> value * value).sum();
    }
}
