package org.counterweight.estimators.survival;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.counterweight.core.expr.Expr;

/** Finds an arm's rows in a list of times, to sum over the times at which each was at risk, under its {@link RiskWeights}. */
final class Martingale {

    private final History history;
    private final Expr exit;
    private final Optional<Expr> entry;
    private final RiskWeights weights;

    /** The end of each span but the last. */
    private final List<Stop> cuts;

    /** A time at which sums stop: how many of the times are up to it, and 1 in the rows that have entered by then, that stay beyond it, and that do not. */
    private record Stop(int count, Expr entered, Expr staying, Expr left) {}

    private final Times times;

    Martingale(History history, Times times, RiskWeights weights) {
        this(history, times, weights, history.atExit(times.passed()), history.atEntry(times.passed()));
    }

    private Martingale(History history, Times times, RiskWeights weights, Expr exit, Optional<Expr> entry) {
        this.history = history;
        this.times = times;
        this.weights = weights;
        this.exit = exit;
        this.entry = entry;
        cuts = weights.cuts().stream().map(this::stop).toList();
    }

    /** Returns the same times under other weights. Both find a row among them once. */
    Martingale under(RiskWeights other) {
        return new Martingale(history, times, other, exit, entry);
    }

    private Stop stop(double time) {
        Expr staying = history.time().exceeds(Expr.constant(time));
        return new Stop(
                times.upTo(time),
                history.entry()
                        .map(start -> start.exceeds(Expr.constant(time)).complement())
                        .orElse(Expr.one()),
                staying,
                staying.complement());
    }

    /** Returns {@code sum[c (dN - Y h)]} over the times, for some ends dN with hazards h, given each time's c and h. */
    Series series(int size, Expr ends, IntToDoubleFunction coefficient, IntToDoubleFunction hazard) {
        double[] jumps = new double[size + 1];
        double[] running = new double[size + 1];
        for (int k = 0; k < size; k++) {
            double own = hazard.applyAsDouble(k);
            jumps[k + 1] = own == 0 ? 0 : coefficient.applyAsDouble(k);
            running[k + 1] = running[k] + jumps[k + 1] * own;
        }
        return new Series(exit.lookUp(jumps).times(ends).times(weights.atExit()), running);
    }

    /** Such a sum, which can be stopped at any time without another table. */
    final class Series {

        private final Expr jump;
        private final double[] running;
        private final Expr toExit;
        private final Optional<Expr> toEntry;

        /** What a row has met by the start of each span: without its weights, and under them. */
        private final List<Expr> plain = new ArrayList<>(List.of(Expr.zero()));

        private final List<Expr> weighted = new ArrayList<>(List.of(Expr.zero()));

        private Series(Expr jump, double[] running) {
            this.jump = jump;
            this.running = running;
            toExit = exit.lookUp(running);
            toEntry = entry.map(start -> start.lookUp(running));
            for (int span = 0; span < cuts.size(); span++) {
                plain.add(met(cuts.get(span)));
                weighted.add(weighted(span, plain.get(span + 1)));
            }
        }

        private Expr met(Stop stop) {
            Expr sum = toExit.times(stop.left).plus(stop.staying.times(running[stop.count]));
            return toEntry.map(before -> sum.minus(before).times(stop.entered)).orElse(sum);
        }

        /** Returns what a row has met under its weights, given what it has without them by a time in some span. */
        private Expr weighted(int span, Expr met) {
            return weighted.get(span)
                    .plus(met.minus(plain.get(span)).times(weights.bySpan().get(span)));
        }

        Expr whole() {
            return jump.minus(weighted(cuts.size(), toEntry.map(toExit::minus).orElse(toExit)));
        }

        Expr upTo(double time) {
            Stop stop = stop(time);

            return jump.times(stop.left).minus(weighted(weights.span(time), met(stop)));
        }
    }
}
