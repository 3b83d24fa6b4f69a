package org.counterweight.estimators.survival;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.rows.Batch;

/**
 * Each arm's life table and curve under a fit's weights.
 *
 * @param total that of all the weights
 * @param events each arm's number of events by the headline's horizon
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record WeightedArms(
        History history, Arms arms, List<LifeTable> tables, List<AalenJohansen> curves, double total, double[] events) {
    static WeightedArms of(Task task, History history, Fit weighted, double horizon) {
        Weighting weighting = weighted.weighting().orElseThrow();
        Expr sampling = task.sample().weight();
        Batch batch = task.sample().batch();
        Batch.Total negative = batch.sum(Expr.zero().exceeds(weighted.solution().bind(weighting.weight())));
        List<Expr> weights = task.treatment().all().stream()
                .map(arm -> weighted.solution().bind(weighting.in(arm)))
                .toList();
        List<Supplier<LifeTable>> asked = weights.stream()
                .map(weight ->
                        batch.add(LifeTable.of(history, weight.times(sampling).when(sampling))))
                .toList();
        List<Batch.Total> totals = weights.stream().map(batch::sum).toList();
        List<Batch.Total> events = weights.stream()
                .map(weight ->
                        batch.sum(history.eventBy(horizon).dividedBy(sampling).when(weight)))
                .toList();
        if (negative.scalar() > 0) {
            throw new NoSolutionException(
                    "Some weights are negative, so they give no survival curve. Choose an --objective with positive weights.");
        }
        List<LifeTable> tables = asked.stream().map(Supplier::get).toList();
        return new WeightedArms(
                history,
                task.treatment(),
                tables,
                IntStream.range(0, tables.size())
                        .mapToObj(arm -> new AalenJohansen(
                                history, tables.get(arm), totals.get(arm).scalar()))
                        .toList(),
                totals.stream().mapToDouble(Batch.Total::scalar).sum(),
                events.stream().mapToDouble(count -> Math.rint(count.scalar())).toArray());
    }

    Cox cox() {
        if (Arrays.stream(events).sum() == 0) {
            throw new NoSolutionException(
                    "No row with weight has the event by the horizon, so there is no hazard ratio. Give a later --horizon.");
        }
        return new Cox(history, arms, tables, total);
    }

    /** Returns the earliest time by which some arm has had a share of its times of events up to a horizon. */
    double timeOfEvents(double share, double horizon) {
        return curves.stream()
                .map(curve ->
                        curve.eventTimes().takeWhile(time -> time <= horizon).toArray())
                .filter(times -> times.length > 0)
                .mapToDouble(times -> times[(int) (share * times.length)])
                .min()
                .orElseThrow();
    }
}
