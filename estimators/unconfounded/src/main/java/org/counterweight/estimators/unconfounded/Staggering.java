package org.counterweight.estimators.unconfounded;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Category;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;

/** Notices a regression on units and periods in which the treatment starts at different times. It then compares later units with those already treated. */
final class Staggering {
    /** Whole units are drawn, to about so many rows. */
    private static final double DRAWN = 50_000;

    private static final int LEAST_UNITS = 40;

    /** So small a share of the units that switch may also switch back. */
    private static final double STRAY = 0.05;

    private Staggering() {}

    static Optional<Warning> check(Task task) {
        List<Category> categories = task.categories().stream().limit(4).toList();
        return categories.stream()
                .flatMap(unit -> categories.stream()
                        .filter(time -> !time.equals(unit) && time.ordered())
                        .flatMap(time -> warning(task, unit, time, starts(task, unit, time)).stream()))
                .findFirst();
    }

    /** How the levels of one category take up the treatment along those of another. */
    private enum Starts {
        /** They do not start once and stay treated. */
        NONE,
        TOGETHER,
        STAGGERED
    }

    private static Starts starts(Task task, Category unit, Category time) {
        double share = Math.max(DRAWN / (double) task.sample().size(), (double) LEAST_UNITS / unit.levels());
        if (share * (double) task.sample().size() > 10 * DRAWN && !task.isLocal()) {
            return Starts.NONE;
        }
        double[][] rows = InMemory.of(task.sample().subset(Expr.constant(share).exceeds(unit.draw())), task.row())
                .collect(List.of(unit.code(), time.code(), task.treatment().indicator()));
        // Each unit's last time untreated, and its first treated.
        Map<Double, double[]> spans = new HashMap<>();
        for (int i = 0; i < rows[0].length; i++) {
            double[] span = spans.computeIfAbsent(
                    rows[0][i], code -> new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY});
            span[0] = rows[2][i] == 0 ? Math.max(span[0], rows[1][i]) : span[0];
            span[1] = rows[2][i] == 0 ? span[1] : Math.min(span[1], rows[1][i]);
        }
        List<double[]> switching = spans.values().stream()
                .filter(span -> Double.isFinite(span[0] + span[1]))
                .toList();
        List<double[]> once =
                switching.stream().filter(span -> span[0] < span[1]).toList();
        if (once.size() <= (1 - STRAY) * switching.size()) {
            return Starts.NONE;
        }
        return once.stream().mapToDouble(span -> span[1]).min().orElseThrow()
                        <= once.stream().mapToDouble(span -> span[0]).max().orElseThrow()
                ? Starts.STAGGERED
                : Starts.TOGETHER;
    }

    private static String column(Category category) {
        return category.name().replaceFirst("^factor\\((.*)\\)$", "$1");
    }

    /** Where the product chose the regression, it does not go on. */
    private static Optional<Warning> warning(Task task, Category units, Category times, Starts starts) {
        String unit = column(units);
        String time = column(times);
        boolean named = task.settings().namesEstimator();
        String call = "take those two out of --covariates, and give --unit " + unit + " --time " + time + ".";
        if (starts != Starts.STAGGERED) {
            return Optional.of(new Warning(
                            "looks-like-panel",
                            Phrases.quote(unit) + " and " + Phrases.quote(time)
                                    + " look like the units and periods of a panel, but the standard error takes every row as independent, so it may be far too small. For a difference in differences, "
                                    + call))
                    .filter(any -> starts == Starts.TOGETHER
                            && !named
                            && task.sample().cluster().isEmpty());
        }
        String message = Phrases.quote(task.treatment().column()) + " starts at different values of "
                + Phrases.quote(time)
                + " for different levels of " + Phrases.quote(unit)
                + ". Two-way fixed effects then use rows that are already treated as controls, so if the effect changes with time the estimate may even have the wrong sign."
                + " For a difference in differences without that fault, " + (named ? "leave out --estimator, " : "")
                + call;
        if (!named) {
            throw new InputException(message);
        }
        return Optional.of(new Warning("staggered-treatment", message));
    }
}
