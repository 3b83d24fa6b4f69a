package org.counterweight.estimators.survival;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Expr;

/**
 * One arm's weighted chance F of the event, where other ends may come first. Without those it is one less Kaplan and Meier's curve. Each summary comes
 * as pseudo-values: the estimate, plus its derivative by a row's weight times the weights' total. With n at risk, S still free of any end, and d
 * ends of any kind, the derivative of F(t) is the sum over the times up to t of
 *
 * <pre>S(before) / n (dN1 - Y h1) - (F(t) - F) / (n - d) (dN - Y h)</pre>
 */
final class AalenJohansen implements Incidence {
    private final History history;
    private final LifeTable table;
    private final Times times;
    private final Martingale rows;
    private final double total;
    private final double[] atRisk;
    private final long[] rowsAtRisk;

    /** After so many of the times. */
    private final double[] free;

    private final double[] risk;

    /** The parts of that derivative: without competing ends the first alone, as they then add up to S(t) times it. */
    private final List<Martingale.Series> parts = new ArrayList<>();

    /** The total is that of the weights. */
    AalenJohansen(History history, RiskSets sets, double total) {
        this.history = history;
        this.total = total;
        table = sets.table();
        times = table.times();
        rows = new Martingale(history, times, sets.weights());
        atRisk = sets.atRisk();
        rowsAtRisk = table.rowsAtRisk();
        free = new double[table.size() + 1];
        risk = new double[table.size() + 1];
        free[0] = 1;
        for (int k = 0; k < table.size(); k++) {
            free[k + 1] = ends(k) == 0 ? free[k] : free[k] * (survivors(k) / atRisk[k]);
            risk[k + 1] = hasCompeting() ? risk[k] + free[k] * hazard(table.events(k), k) : 1 - free[k + 1];
        }
    }

    private AalenJohansen(AalenJohansen same, RiskWeights weights) {
        history = same.history;
        total = same.total;
        table = same.table;
        times = same.times;
        rows = same.rows.under(weights);
        atRisk = same.atRisk;
        rowsAtRisk = same.rowsAtRisk;
        free = same.free;
        risk = same.risk;
    }

    /** Returns the same curve, with its weights stated in another way. */
    AalenJohansen under(RiskWeights weights) {
        return new AalenJohansen(this, weights);
    }

    private boolean hasCompeting() {
        return !history.competing().isZero();
    }

    private double ends(int k) {
        return table.events(k) + table.competing(k);
    }

    private double survivors(int k) {
        return atRisk[k] - ends(k) > 1e-12 * atRisk[k] ? atRisk[k] - ends(k) : 0;
    }

    private double hazard(double ends, int k) {
        return ends == 0 ? 0 : ends / atRisk[k];
    }

    /** Where nobody survives a time, that stays so whatever the weights. */
    private Martingale.Series ofAnyEnd(IntToDoubleFunction coefficient) {
        return rows.series(
                table.size(),
                history.event().plus(history.competing()),
                k -> survivors(k) > 0 ? coefficient.applyAsDouble(k) / survivors(k) : 0,
                k -> hazard(ends(k), k));
    }

    private Martingale.Series ofEvent(IntToDoubleFunction coefficient) {
        return rows.series(table.size(), history.event(), coefficient, k -> hazard(table.events(k), k));
    }

    double lastTime() {
        return table.time(table.size() - 1);
    }

    double riskAt(double horizon) {
        return risk[times.upTo(horizon)];
    }

    boolean hasEnded(double horizon) {
        return free[times.upTo(horizon)] == 0;
    }

    long rowsAtRisk(double at) {
        return rowsAtRisk[times.upTo(Math.nextDown(at))];
    }

    DoubleStream eventTimes() {
        return IntStream.range(0, table.size()).filter(k -> table.events(k) > 0).mapToDouble(table::time);
    }

    /** Returns the last time before the risk set's peak at which it is under a size, unless that is brief and no row ends in it. */
    OptionalDouble thinStart(int few, double brief) {
        long most = Arrays.stream(rowsAtRisk).max().orElseThrow();
        int[] thin = IntStream.range(0, table.size())
                .takeWhile(k -> rowsAtRisk[k] < most)
                .filter(k -> rowsAtRisk[k] < few)
                .toArray();
        return Arrays.stream(thin).anyMatch(k -> table.time(k) > brief || ends(k) > 0)
                ? OptionalDouble.of(table.time(thin[thin.length - 1]))
                : OptionalDouble.empty();
    }

    @Override
    public Expr risk(double horizon) {
        if (parts.isEmpty()) {
            parts.add(ofAnyEnd(k -> 1));
            if (hasCompeting()) {
                parts.addAll(List.of(ofAnyEnd(k -> risk[k + 1]), ofEvent(k -> free[k] / atRisk[k])));
            }
        }
        int count = times.upTo(horizon);

        return Expr.combination(
                        hasCompeting()
                                ? new double[] {-risk[count] * total, total, total}
                                : new double[] {free[count] * total},
                        parts.stream().map(part -> part.upTo(horizon)).toList())
                .plus(risk[count]);
    }

    @Override
    public Expr restrictedMean(double horizon) {
        int count = times.upTo(horizon);
        double[] areaFrom = new double[table.size() + 1];
        for (int k = count - 1; k >= 0; k--) {
            areaFrom[k] =
                    areaFrom[k + 1] + risk[k + 1] * ((k + 1 < count ? table.time(k + 1) : horizon) - table.time(k));
        }
        IntToDoubleFunction left = k -> Math.max(0, horizon - table.time(k));
        Expr derivative = hasCompeting()
                ? ofAnyEnd(k -> areaFrom[k] - left.applyAsDouble(k) * risk[k + 1])
                        .whole()
                        .minus(ofEvent(k -> left.applyAsDouble(k) * free[k] / atRisk[k])
                                .whole())
                : ofAnyEnd(k -> areaFrom[k] - left.applyAsDouble(k)).whole();
        return derivative.times(total).plus(horizon - areaFrom[0]);
    }

    /** Returns each row's event up to a time, less the hazard that it met until then. */
    Expr excessEvents(double horizon) {
        return ofEvent(k -> table.time(k) <= horizon ? 1 : 0).whole();
    }
}
