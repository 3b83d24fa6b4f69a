package org.counterweight.estimators.strategies;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.result.Estimate.Listing;
import org.counterweight.core.result.SetEstimate.Plot;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/** For one strategy, each period's units that still follow it, their effective size, and how well they stand for those who followed until then. */
final class Followers implements Chain.Watcher {
    private static final List<Label> COLUMNS = List.of(
            new Label("units", "Units"),
            new Label("effective", "Effective"),
            new Label("before", "Widest gap before"),
            new Label("after", "After"));
    /** Fewer effective units than this cannot show their own spread. */
    private static final double FEW = 10;

    private final Strategy strategy;
    private final FollowUp followUp;
    private final NavigableMap<Integer, List<Double>> rows = new TreeMap<>();

    Followers(Strategy strategy) {
        this.strategy = strategy;
        followUp = strategy.followUp();
    }

    /** A gap is the difference of those who stay from all who followed, in the latter's standard deviations. */
    @Override
    public void see(Chain.Link link, double[] before, double[] after) {
        Handover step = link.step();
        History history = followUp.history;
        double total = step.staying().stream().mapToDouble(unit -> after[unit]).sum();
        double squares = step.staying().stream()
                .mapToDouble(unit -> after[unit] * after[unit])
                .sum();
        double[] gaps = new double[2];
        if (!step.isIdle()) {
            List<Expr> values =
                    followUp.rows.allCovariates().stream().map(Covariate::value).toList();
            Sample sample = step.rows(history, before);
            Batch batch = sample.batch();
            Supplier<List<Summary>> whole = batch.summarise(sample.weight(), values);
            List<Supplier<List<Summary>>> parts = Stream.of(
                            sample.weight().when(Handover.indicator(history, step.staying())), history.of(after))
                    .map(weight -> batch.summarise(weight, values))
                    .toList();
            Arrays.setAll(
                    gaps,
                    k -> IntStream.range(0, values.size())
                            .filter(j -> !whole.get().get(j).isConstant())
                            .mapToDouble(j -> Math.abs(parts.get(k).get().get(j).mean()
                                            - whole.get().get(j).mean())
                                    / whole.get().get(j).deviation())
                            .max()
                            .orElse(0));
        }
        rows.put(
                step.period(),
                List.of(
                        (double) step.staying().cardinality(),
                        squares > 0 ? total * total / squares : 0,
                        gaps[0],
                        gaps[1]));
    }

    Fit addTo(Fit fit) {
        Map<String, List<Double>> named = new LinkedHashMap<>();
        rows.forEach((period, row) -> named.put(followUp.when(period), row));
        Fit described = fit.withListing(new Listing(
                        new Label("followers:" + strategy.name(), "Following " + strategy.name()), COLUMNS, named))
                .withTargets(TargetSet.curve(
                        new Plot(
                                new Label("effective-size", "Effective size"),
                                followUp.axis(),
                                strategy.name(),
                                Plot.Shape.LINE,
                                rows.keySet().stream().map(followUp::end).toList(),
                                List.of()),
                        rows.values().stream()
                                .map(row -> Expr.constant(row.get(1)))
                                .toList()));
        return rows.entrySet().stream()
                .filter(row -> row.getValue().get(1) < FEW
                        && row.getValue().get(0) > 0
                        && row.getValue().get(1) < strategy.followUp().seen(0).cardinality() / 2.0)
                .findFirst()
                .map(row -> described.withWarning(few(row.getKey(), row.getValue())))
                .orElse(described);
    }

    private Warning few(int period, List<Double> row) {
        return new Warning(
                "few-followers",
                "At " + followUp.when(period) + ", the " + Phrases.count(Math.round(row.get(0)), "unit")
                        + " that follow " + Phrases.quote(strategy.name()) + " count as " + Phrases.number(row.get(1))
                        + " after weighting. From there on the result rests on few units, and its interval may be too short.",
                period == 0
                        ? List.of()
                        : List.of(Remedy.of(
                                SequentialCalibration.HORIZON.name(), followUp.label(period - 1), "ends before that")));
    }
}
