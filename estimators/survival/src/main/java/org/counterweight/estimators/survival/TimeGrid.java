package org.counterweight.estimators.survival;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowFunction;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;

/**
 * Rounds a large table's times to some thousands of its own, so that models of censoring and entry cost no more than the balancing. A step holds about one
 * row in 8,000, so the estimate moves by far less than its error.
 *
 * @param exit each row's position among the times when it leaves
 * @param entry that when it enters
 */
record TimeGrid(Times times, Expr exit, Expr entry) {

    private static final long LARGE = 100_000;
    private static final int DRAWN = 8000;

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
        double first = history.entry()
                .map(entry -> task.sample().summarise(List.of(entry)).get(0).min())
                .orElse(last);
        Times times = Times.of(Stream.of(Arrays.stream(drawn), marks, DoubleStream.of(first, last))
                .flatMapToDouble(some -> some));
        TimeGrid grid = new TimeGrid(
                times,
                history.atExit(row -> Math.min(times.size() - 1, times.upTo(Math.nextDown(row[0])))),
                history.atEntry(row -> Math.max(0, times.upTo(row[0]) - 1)).orElse(Expr.zero()));
        double[] values = grid.map(row -> row[0]);
        return new History(
                history.entry().map(any -> grid.entry.lookUp(values)),
                grid.exit.lookUp(values),
                history.event(),
                history.competing(),
                Optional.of(grid));
    }

    /** Returns a function's value at each of the times. */
    double[] map(RowFunction function) {
        return IntStream.range(0, times.size())
                .mapToDouble(k -> function.at(new double[] {times.at(k)}))
                .toArray();
    }
}
