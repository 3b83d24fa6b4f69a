package org.counterweight.estimators.survival;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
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
        History history, Arms arms, List<RiskSets> sets, List<AalenJohansen> curves, double total, double[] events) {
    /** The fit's solution has the parameters of each arm's further weights. */
    static WeightedArms of(Task task, History history, Fit weighted, List<RiskWeights> further, double horizon) {
        Weighting weighting = weighted.weighting().orElseThrow();
        Expr sampling = task.sample().weight();
        Batch batch = task.sample().withWeight(Expr.one()).batch();
        Batch.Total negative = batch.sum(Expr.zero()
                .exceeds(weighted.solution().bind(weighting.weight()))
                .when(sampling));
        List<Expr> weights = task.treatment().all().stream()
                .map(arm -> weighted.solution()
                        .bind(weighting.in(arm))
                        .times(sampling)
                        .when(arm.indicator().when(sampling)))
                .toList();
        List<Supplier<RiskSets>> asked = IntStream.range(0, weights.size())
                .<Supplier<RiskSets>>mapToObj(arm -> {
                    RiskWeights own = further.get(arm).bound(weighted.solution());
                    Expr weight = weights.get(arm);
                    Supplier<LifeTable> table = LifeTable.of(
                            batch,
                            history,
                            weight.times(own.atExit()).when(weight),
                            weight.times(own.atEntry()).when(weight));
                    Optional<Batch.Total> carried = Optional.of(own.carried(history))
                            .filter(spans -> spans.size() > 0)
                            .map(spans -> batch.sum(weight, spans));
                    return () -> new RiskSets(
                            table.get(),
                            further.get(arm),
                            carried.map(Batch.Total::vector).orElse(new double[0]));
                })
                .toList();
        List<Batch.Total> totals = weights.stream().map(batch::sum).toList();
        List<Batch.Total> events = weights.stream()
                .map(weight -> batch.sum(history.eventBy(horizon).when(weight)))
                .toList();
        if (negative.scalar() > 0) {
            throw new NoSolutionException(
                    "Some weights are negative, so they give no survival curve. Choose an --objective with positive weights.");
        }
        List<RiskSets> tables = asked.stream().map(Supplier::get).toList();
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
        return new Cox(history, arms, sets, total);
    }

    /** Returns the curves with the model of censoring taken as known, which makes the errors of their many points cheap, and a little large. */
    List<AalenJohansen> known(Solution solution) {
        return IntStream.range(0, sets.size())
                .mapToObj(arm -> curves.get(arm).under(sets.get(arm).weights().bound(solution)))
                .toList();
    }
}
