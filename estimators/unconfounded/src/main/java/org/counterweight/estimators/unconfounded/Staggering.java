package org.counterweight.estimators.unconfounded;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Covariate.Category;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.spi.Diagnostic;

/** Notices covariates that are the units and periods of a panel. If the treatment starts at different times, a regression compares later units with those already treated. */
public final class Staggering extends NamedProvider implements Diagnostic {
    /** Whole units are drawn, to about so many rows. */
    private static final double DRAWN = 50_000;

    private static final int LEAST_UNITS = 40;

    /** So small a share of the units that switch may also switch back. */
    private static final double STRAY = 0.05;

    public Staggering() {
        super(
                "staggered-treatment",
                "Two categories are the units and periods of a treatment that starts at different times.");
    }

    /** The default weights exist only if each level has both arms, which no panel's first period has. */
    @Override
    public Supplier<List<Warning>> check(Review review) {
        Task task = review.task();
        List<Warning> found = review.fit().weighting().isPresent()
                        && task.arms(Input.TREATMENT).isPresent()
                        && !task.settings().namesEstimator()
                ? List.of()
                : find(task).flatMap(shape -> warning(task, shape)).stream().toList();
        return () -> found;
    }

    @Override
    public Optional<String> explain(Task task) {
        return find(task)
                .map(shape -> Phrases.quote(shape.unit) + " and " + Phrases.quote(shape.time)
                        + " look like the units and periods of a panel, and no weights can balance a period in which no unit is treated. For a difference in differences, "
                        + shape.call(task)
                        + (shape.starts == Starts.TOGETHER
                                ? " If a unit has several rows in a period, keep them and give --estimator regression --cluster "
                                        + shape.unit + "."
                                : ""));
    }

    private record Shape(String unit, String time, Starts starts) {
        String call(Task task) {
            return (task.settings().namesEstimator() ? "leave out --estimator, " : "")
                    + "take those two out of --covariates, and give --unit " + unit + " --time " + time
                    + task.arms(Input.TREATMENT)
                            .filter(arms -> arms.all().size() == 2)
                            .map(any -> "")
                            .orElse(" and a --treatment that is 1 from each unit's start on")
                    + ".";
        }
    }

    private static Optional<Shape> find(Task task) {
        boolean plain = task.inputs().contains(Input.TREATMENT)
                && List.of(Input.OUTCOME, Input.TREATMENT, Input.COVARIATES).containsAll(task.inputs());
        List<Category> categories =
                task.categories().stream().limit(plain ? 4 : 0).toList();
        return categories.stream()
                .flatMap(unit -> categories.stream()
                        .filter(time -> !time.equals(unit) && time.ordered())
                        .map(time -> new Shape(column(unit), column(time), starts(task, unit, time))))
                .filter(shape -> shape.starts != Starts.NONE)
                .findFirst();
    }

    /** Returns 1 where a row is not in the reference arm, or has more than the least amount. */
    private static Expr treated(Task task) {
        return task.arms(Input.TREATMENT)
                .map(arms -> arms.control().indicator().complement())
                .orElseGet(() -> {
                    Covariate amount = task.column(Input.TREATMENT);
                    return amount.value()
                            .is(
                                    amount.summary().min() < 0
                                            ? 0
                                            : amount.summary().min())
                            .complement();
                });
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
                .collect(List.of(unit.code(), time.code(), treated(task)));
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
        // A lone row without the treatment, as the least of a measured dose is, marks no period before it.
        boolean before =
                Arrays.stream(rows[2]).filter(treated -> treated == 0).count() > Math.max(2, 0.01 * rows[2].length);
        if (!before || once.size() <= (1 - STRAY) * switching.size()) {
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
    private static Optional<Warning> warning(Task task, Shape shape) {
        String unit = shape.unit;
        String time = shape.time;
        Starts starts = shape.starts;
        boolean named = task.settings().namesEstimator();
        String call = shape.call(task);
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
        String message = "The treatment starts at different values of "
                + Phrases.quote(time)
                + " for different levels of " + Phrases.quote(unit)
                + ". Two-way fixed effects then use rows that are already treated as controls, so if the effect changes with time the estimate may even have the wrong sign."
                + " For a difference in differences without that fault, " + call;
        if (!named) {
            throw new InputException(message);
        }
        return Optional.of(new Warning("staggered-treatment", message));
    }
}
