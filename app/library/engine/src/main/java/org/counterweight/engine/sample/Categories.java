package org.counterweight.engine.sample;

import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Compact;
import org.counterweight.core.model.Covariate.Category;
import org.counterweight.engine.plan.Plan;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.term.TermColumns;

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
        List<String> covariates = plan.call().columns(Input.COVARIATES);
        List<String> slopes = covariates.stream()
                .filter(name -> covariates.contains(TermColumns.numberOf(name)))
                .distinct()
                .toList();
        List<String> names = covariates.stream()
                .filter(name -> !slopes.contains(name))
                .filter(name -> census.tallies().containsKey(name) && census.isCoded(name) && census.count(name) > 2)
                .distinct()
                .sorted(Comparator.comparingInt(census::count).reversed())
                .toList();
        boolean besideLarge = plan.call().columns(Input.INSTRUMENT).stream().anyMatch(large);
        if (!slopes.isEmpty()
                && (!plan.maySweep() || besideLarge || plan.model().sweepsBesideInstrument())) {
            throw new InputException(
                    "The term " + Phrases.quote(slopes.get(0))
                            + " has a slope for each level of a large category, which cannot be swept out beside a stage or a large instrument. Cross a column with fewer values.");
        }
        boolean sweeps = local
                && plan.maySweep()
                && (plan.model().sweepsBesideInstrument() || !besideLarge)
                && (names.stream().anyMatch(large) || !slopes.isEmpty());
        return Stream.concat(
                        names.stream()
                                .map(name -> category(coding, name, sweeps && census.count(name) > FEW, Expr.one())),
                        slopes.stream().map(name -> {
                            Expr number = Expr.column(TermColumns.numberOf(name));
                            return category(
                                    coding,
                                    name,
                                    true,
                                    number.when(number.minus(number).is(0)));
                        }))
                .toList();
    }

    private static Category category(CovariateCoding coding, String name, boolean swept, Expr times) {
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
                    true,
                    times);
        }
        coding.requireCategories(name, Levels.MOST);
        double[] values =
                census.levels(name).stream().mapToDouble(Levels.Level::value).toArray();
        return new Category(name, Expr.column(name).position(values), values.length + 1, levels, true, swept, times);
    }
}
