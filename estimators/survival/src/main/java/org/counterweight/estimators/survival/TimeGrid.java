package org.counterweight.estimators.survival;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;

/**
 * Rounds a large table's times to some thousands of its own, so that models of censoring and entry cost no more than the balancing. A step holds about one
 * row in 8,000, so the estimate moves by far less than its error.
 */
final class TimeGrid {

    private static final long LARGE = 100_000;
    private static final int DRAWN = 8000;

    private TimeGrid() {}

    /** Exits are rounded up and entries down. The horizons, and the round times at which curves are drawn, lie on the grid. */
    static History of(Task task, History history, List<Double> horizons) {
        if (task.sample().size() <= LARGE) {
            return history;
        }
        double last = task.outcome().summary().max();
        double end = Math.min(last, Collections.max(horizons));
        double[] drawn = InMemory.drawn(task.sample(), task.row(), DRAWN).collect(history.time());
        // A row is at risk at a marked time only if it lasts until then, so the time just before it is marked too.
        DoubleStream marks = DoubleStream.concat(
                        horizons.stream().mapToDouble(Double::doubleValue), SurvivalCurves.roundTimes(end))
                .filter(time -> time <= last)
                .flatMap(time -> DoubleStream.of(Math.nextDown(time), time));
        Times grid = Times.of(
                Stream.of(Arrays.stream(drawn), marks, DoubleStream.of(last)).flatMapToDouble(some -> some));
        return new History(
                history.entry()
                        .map(entry -> Expr.of(
                                        row -> grid.upTo(row[0]) == 0 ? row[0] : grid.at(grid.upTo(row[0]) - 1), entry)
                                .costly()),
                Expr.of(row -> grid.at(Math.min(grid.size() - 1, grid.upTo(Math.nextDown(row[0])))), history.time())
                        .costly(),
                history.event(),
                history.competing());
    }
}
