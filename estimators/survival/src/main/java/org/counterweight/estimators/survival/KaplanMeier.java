package org.counterweight.estimators.survival;

import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Expr;

/**
 * One arm's weighted product-limit curve. Each summary comes as pseudo-values: the estimate, plus its derivative by a row's weight
 * times the weights' total. Their weighted mean is the estimate, and as a step it has the summary's influence, through the weights too.
 */
final class KaplanMeier {
    private final Expr time;
    private final Expr position;
    private final LifeTable table;
    private final Times times;
    private final double[] atRisk;
    private final long[] rowsAtRisk;

    /** After so many of the times. */
    private final double[] survival;

    private final Derivative ofLog;

    /** The derivative of {@code sum[c log(1 - hazard)]} by a row's weight, and its values by {@link Times#position}. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Derivative(Expr formula, double[] values) {}

    KaplanMeier(Expr time, Expr event, LifeTable table) {
        this.time = time;

        this.table = table;
        times = table.times();
        position = times.position(time, event);
        atRisk = table.atRisk();
        rowsAtRisk = table.rowsAtRisk();
        survival = new double[table.size() + 1];
        survival[0] = 1;
        for (int k = 0; k < table.size(); k++) {
            survival[k + 1] = table.events(k) == 0 ? survival[k] : survival[k] * (survivors(k) / atRisk[k]);
        }
        ofLog = derivative(k -> 1);
    }

    private double survivors(int k) {
        return atRisk[k + 1] + table.censored(k);
    }

    /** Where nobody survives a time, the curve is zero whatever the weights. */
    private Derivative derivative(IntToDoubleFunction coefficient) {
        double[] values = new double[2 * table.size() + 2];
        for (int k = 0; k < table.size(); k++) {
            double share = survivors(k) > 0 ? coefficient.applyAsDouble(k) / survivors(k) : 0;
            values[2 * k + 2] = values[2 * k] + share * table.events(k) / atRisk[k];
            values[2 * k + 3] = values[2 * k + 2] - share;
        }
        return new Derivative(Times.lookUp(position, values), values);
    }

    double lastTime() {
        return table.time(table.size() - 1);
    }

    double survivalAt(double horizon) {
        return survival[times.upTo(horizon)];
    }

    long rowsAtRisk(double at) {
        return rowsAtRisk[times.upTo(Math.nextDown(at))];
    }

    DoubleStream eventTimes() {
        return IntStream.range(0, table.size()).filter(k -> table.events(k) > 0).mapToDouble(table::time);
    }

    /** Returns the pseudo-values of survival beyond a time. */
    Expr survival(double horizon) {
        int count = times.upTo(horizon);
        Expr beyond = time.exceeds(Expr.constant(horizon));
        return ofLog.formula
                .when(beyond.complement())
                .plus(beyond.times(ofLog.values[2 * count]))
                .times(survival[count] * atRisk[0])
                .plus(survival[count]);
    }

    /** Returns the pseudo-values of the area under the curve up to a time. */
    Expr restrictedMean(double horizon) {
        int count = times.upTo(horizon);
        double[] areaFrom = new double[table.size() + 1];
        for (int k = count - 1; k >= 0; k--) {
            areaFrom[k] =
                    areaFrom[k + 1] + survival[k + 1] * ((k + 1 < count ? table.time(k + 1) : horizon) - table.time(k));
        }
        return derivative(k -> areaFrom[k])
                .formula
                .times(atRisk[0])
                .plus(areaFrom[0] + Math.min(horizon, table.time(0)));
    }

    /** Returns each row's event up to a time, less the hazard that it met until then. */
    Expr excessEvents(double horizon) {
        int count = times.upTo(horizon);
        double[] values = new double[2 * table.size() + 2];
        for (int k = 0; k < table.size(); k++) {
            values[2 * k + 2] = values[2 * k] - (k < count ? table.events(k) / atRisk[k] : 0);
            values[2 * k + 3] = values[2 * k + 2] + (k < count ? 1 : 0);
        }
        return Times.lookUp(position, values);
    }
}
