package org.counterweight.estimators.survival;

import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.counterweight.core.expr.Expr;

/** Finds rows in a list of times, to sum over the times at which each was at risk. */
record Martingale(History history, Expr exit, Optional<Expr> entry) {
    Martingale(History history, Times times) {
        this(history, times.upTo(history.time()), history.entry().map(times::upTo));
    }

    /** Returns the sum of some amounts over the times at which a row was at risk, given their running sums from zero on. */
    Expr whileAtRisk(double[] running) {
        return entry.map(start -> exit.lookUp(running).minus(start.lookUp(running)))
                .orElseGet(() -> exit.lookUp(running));
    }

    /** Returns the amount at a row's own time, from an array that starts with one entry for no time. */
    Expr atExit(double[] amounts) {
        return exit.lookUp(amounts);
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
        return new Series(
                this,
                atExit(jumps).times(ends).minus(exit.lookUp(running)),
                entry.map(start -> start.lookUp(running)),
                running);
    }

    /** Such a sum, which can be stopped at any time without another table. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Series(Martingale rows, Expr toExit, Optional<Expr> toEntry, double[] running) {
        Expr whole() {
            return toEntry.map(toExit::plus).orElse(toExit);
        }

        /** Sums over so many of the times, given 1 in the rows that leave, and in those that enter, after them. */
        Expr upTo(int count, Expr leavesLater, Expr entersLater) {
            Expr sum = toExit.when(leavesLater.complement()).minus(leavesLater.times(running[count]));
            return toEntry.map(before -> sum.plus(before).when(entersLater.complement()))
                    .orElse(sum);
        }
    }
}
