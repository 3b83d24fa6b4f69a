package org.counterweight.engine.sample;

import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Compact;
import org.counterweight.core.model.Covariate.Category;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.engine.plan.Plan;
import org.counterweight.tables.column.Levels;

/** Finds the covariates with levels, and decides which of them an estimator sweeps out. */
final class Categories {
    /** Up to so many levels are listed in the order of their labels. */
    static final int LISTED = 2000;

    /** Beside a large category, one with more levels than this costs less to sweep than to keep. */
    private static final int FEW = 10;

    private Categories() {}

    static List<Category> of(Plan plan, CovariateCoding coding, boolean local) {
        Census census = coding.census();
        Predicate<String> large = name ->
                census.tallies().containsKey(name) && census.isCoded(name) && census.count(name) > Compact.LARGE + 1;
        List<String> names = plan.call().columns(Input.COVARIATES).stream()
                .filter(name -> census.tallies().containsKey(name) && census.isCoded(name) && census.count(name) > 2)
                .distinct()
                .sorted(Comparator.comparingInt(census::count).reversed())
                .toList();
        // A product or a stage needs each level as a term. Only the default weights for missing values do without.
        boolean sweeps = local
                && plan.model().sweeps()
                && plan.stages().stream()
                        .allMatch(stage -> plan.isAutomatic()
                                && stage.handlesMissing(plan.call().missingPolicy()))
                && !plan.settings().find(StandardOptions.INTERACTIONS).orElse(false)
                && (plan.model().sweepsBesideInstrument()
                        || plan.call().columns(Input.INSTRUMENT).stream().noneMatch(large))
                && names.stream().anyMatch(large);
        return names.stream()
                .map(name -> category(coding, name, sweeps && census.count(name) > FEW))
                .toList();
    }

    private static Category category(CovariateCoding coding, String name, boolean swept) {
        Census census = coding.census();
        int levels = census.count(name) + (census.hasGaps(name) ? 1 : 0);
        if (swept && census.count(name) > LISTED && census.shape().column(name) instanceof Column.Text text) {
            coding.requireCategories(name, Integer.MAX_VALUE);
            Expr position = Storage.positions(name);
            Expr present = position.minus(position).is(0);
            int codes = text.levels().size();
            return new Category(
                    name,
                    census.hasGaps(name)
                            ? position.when(present).plus(present.complement().times(codes))
                            : position,
                    codes + 1,
                    levels,
                    false,
                    true);
        }
        coding.requireCategories(name, Levels.MOST);
        double[] values =
                census.levels(name).stream().mapToDouble(Levels.Level::value).toArray();
        return new Category(name, Expr.column(name).position(values), values.length + 1, levels, true, swept);
    }
}
