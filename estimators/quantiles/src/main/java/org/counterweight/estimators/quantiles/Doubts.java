package org.counterweight.estimators.quantiles;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;

/** Warns where a quantile's error cannot be read from its window. */
final class Doubts {
    /** Fewer rows at one value are no heap, however heavy. */
    private static final int HEAP = 5;

    private Doubts() {}

    /** A heap that holds h or more must cover the middle or an end of the window, so only those are looked at. The weights are bound. */
    static List<Warning> of(Task task, List<Expr> weights, List<Quantiles.Window> windows) {
        Batch batch = task.sample().batch();
        Expr outcome = task.outcome().value();
        record Ties(Quantiles.Window window, Batch.Total weight, Batch.Total rows) {}
        List<Ties> ties = windows.stream()
                .map(window -> {
                    Expr weight = weights.get(window.arm());
                    Design places = Design.CONSTANT
                            .with("", outcome.is(window.quantile()))
                            .with("", outcome.is(window.low()))
                            .with("", outcome.is(window.high()));
                    return new Ties(
                            window,
                            batch.sum(weight, places),
                            batch.sum(
                                    Expr.one().dividedBy(task.sample().weight()).when(weight), places));
                })
                .toList();
        List<Quantiles.Window> heaped = new ArrayList<>();
        List<String> heaps = new ArrayList<>();
        for (Ties tie : ties) {
            double[] mass = tie.weight.vector();
            double[] values = {Double.NaN, tie.window.quantile(), tie.window.low(), tie.window.high()};
            IntStream.rangeClosed(1, 3)
                    .filter(j -> Math.rint(tie.rows.vector()[j]) >= HEAP
                            && Math.abs(mass[j] / mass[0]) > tie.window.half() / 2)
                    .findFirst()
                    .ifPresent(j -> {
                        heaped.add(tie.window);
                        heaps.add(Phrases.percent(Math.abs(mass[j] / mass[0])) + " of the weight of "
                                + arm(task, tie.window) + " is at " + Phrases.number(values[j]));
                    });
        }
        List<Warning> warnings = new ArrayList<>();
        if (!heaped.isEmpty()) {
            warnings.add(new Warning(
                    "heaped-quantile",
                    Phrases.quote(task.outcome().name()) + " is heaped at or beside " + named(heaped) + ": "
                            + heaps.get(0)
                            + ". A quantile sticks at a heap or jumps to the next, so its standard error is zero or arbitrary, and its interval and p-value cannot be trusted."
                            + " Choose other shares, or compare the chance of exceeding a value, with an outcome such as "
                            + Phrases.quote(task.outcome().term() + ">"
                                    + Phrases.number(heaped.get(0).quantile())) + " and no --quantiles."));
        }
        List<Quantiles.Window> extreme = windows.stream()
                .filter(window -> !heaped.contains(window)
                        && (window.half() >= Math.min(window.share(), 1 - window.share())
                                || window.low() == window.high()))
                .toList();
        if (!extreme.isEmpty()) {
            warnings.add(
                    new Warning(
                            "extreme-quantile",
                            "Too few of " + arm(task, extreme.get(0)) + " carry weight around " + named(extreme)
                                    + " to show how far it could move, so its interval may be far too short. Choose shares nearer 0.5, or use more data."));
        }
        return warnings;
    }

    private static String arm(Task task, Quantiles.Window window) {
        return task.treatment().all().get(window.arm()).description();
    }

    private static String named(List<Quantiles.Window> windows) {
        return "the quantile at "
                + Phrases.list(windows.stream()
                        .map(window -> QuantileEffects.written(window.share()))
                        .distinct()
                        .toList());
    }
}
