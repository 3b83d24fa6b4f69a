package org.counterweight.estimators.survival;

import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arms;

/** Cox's log hazard ratio of two weighted arms, with Breslow's ties, over any span of time. */
final class Cox {
    private static final int MAX_STEPS = 100;

    private final Times times;
    private final double[] time;
    private final Expr position;

    /** By arm, and then by time. */
    private final double[][] events;

    private final double[][] atRisk;

    Cox(Expr followed, Expr event, LifeTable control, LifeTable treated) {
        LifeTable both = control.plus(treated);
        times = both.times();
        position = times.position(followed, event);
        time = IntStream.range(0, both.size()).mapToDouble(both::time).toArray();
        events = new double[2][time.length];
        atRisk = new double[2][time.length];
        for (int arm = 0; arm < 2; arm++) {
            LifeTable own = arm == 0 ? control : treated;
            double[] sums = own.atRisk();
            for (int k = 0, next = 0; k < time.length; k++) {
                atRisk[arm][k] = sums[next];
                if (next < own.size() && own.time(next) == time[k]) {
                    events[arm][k] = own.events(next++);
                }
            }
        }
    }

    /** Returns the time by which half of the events up to a horizon have happened. */
    double medianEvent(double horizon) {
        double half = IntStream.range(0, times.upTo(horizon))
                        .mapToDouble(k -> events[0][k] + events[1][k])
                        .sum()
                / 2;
        int k = 0;
        for (double sum = events[0][0] + events[1][0]; sum < half; sum += events[0][k] + events[1][k]) {
            k++;
        }
        return time[k];
    }

    /**
     * Returns the pseudo-values of the log ratio for the events after one time and up to another, whose mean under the weights of both
     * arms is the estimate. There are none unless each arm has an event while the other is still followed.
     */
    Optional<Expr> logRatio(Arms arms, double after, double horizon) {
        int from = times.upTo(after);
        int to = times.upTo(horizon);
        if (IntStream.range(0, 2)
                .anyMatch(arm ->
                        IntStream.range(from, to).noneMatch(k -> events[arm][k] > 0 && atRisk[1 - arm][k] > 0))) {
            return Optional.empty();
        }
        double logRatio = 0;
        double information = 0;
        double change = 1;
        for (int step = 0; Math.abs(change) > 1e-11; step++) {
            if (step == MAX_STEPS) {
                return Optional.empty();
            }
            double score = 0;
            double ratio = Math.exp(logRatio);
            information = 0;
            for (int k = from; k < to; k++) {
                double share = treatedShare(k, ratio);
                score += events[1][k] * (1 - share) - events[0][k] * share;
                information += (events[0][k] + events[1][k]) * share * (1 - share);
            }
            // Newton's steps cannot overshoot and cycle when they are under one.
            change = Math.max(-1, Math.min(1, score / information));
            logRatio += change;
        }
        Expr residual = Expr.zero();
        for (int arm = 0; arm < 2; arm++) {
            residual = residual.plus(scoreResidual(arm, Math.exp(logRatio), from, to)
                    .when(arms.all().get(arm).indicator()));
        }
        return Optional.of(
                residual.times((atRisk[0][0] + atRisk[1][0]) / information).plus(logRatio));
    }

    private double treatedShare(int k, double ratio) {
        return ratio * atRisk[1][k] / (atRisk[0][k] + ratio * atRisk[1][k]);
    }

    /** Returns the derivative of the score by the weight of a row in one arm. */
    private Expr scoreResidual(int arm, double ratio, int from, int to) {
        double[] values = new double[2 * time.length + 2];
        for (int k = 0; k < time.length; k++) {
            double gap = (k >= from && k < to) ? arm - treatedShare(k, ratio) : 0;
            double hazard =
                    (events[0][k] + events[1][k]) * (arm == 0 ? 1 : ratio) / (atRisk[0][k] + ratio * atRisk[1][k]);
            values[2 * k + 2] = values[2 * k] - hazard * gap;
            values[2 * k + 3] = values[2 * k + 2] + gap;
        }
        return Times.lookUp(position, values);
    }
}
