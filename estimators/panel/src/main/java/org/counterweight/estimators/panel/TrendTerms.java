package org.counterweight.estimators.panel;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;

/** Finds the terms on which trends and cohorts depend, in one row of each unit: its own base period, or that of a cohort which it could be compared with. */
final class TrendTerms {
    private TrendTerms() {}

    static Terms find(Task task, Panel panel, List<Cohort> cohorts) {
        double[] trend = trend(panel);
        boolean anyNever = IntStream.range(0, panel.units())
                .anyMatch(unit -> panel.start(unit).isEmpty());
        int[] bases = new int[panel.units()];
        double[] treated = new double[bases.length];
        double[] changes = new double[bases.length];
        for (int unit = 0; unit < bases.length; unit++) {
            long key = Keys.derive(0, unit);
            int other = cohorts.get((int) (Keys.uniform(key) * cohorts.size()))
                    .start
                    .base();
            // Without units that are never treated, half of the others stand in for them.
            boolean compared =
                    panel.lastUntreated(unit) > other && (panel.start(unit).isEmpty() || (!anyNever && key % 2 == 0));
            int base = compared
                    ? other
                    : panel.usableStart(unit).map(Timeline.Start::base).orElse(-1);
            double change = base < 0
                    ? Double.NaN
                    : change(panel, trend, unit, base, compared ? panel.lastUntreated(unit) : panel.periods() - 1);
            bases[unit] = Double.isNaN(change) ? -1 : base;
            changes[unit] = Double.isNaN(change) ? 0 : change;
            treated[unit] = compared || Double.isNaN(change) ? 0 : 1;
        }
        long count = (long) Arrays.stream(treated).sum();
        long others = Arrays.stream(bases).filter(base -> base >= 0).count() - count;
        if (count == 0 || others == 0) {
            return task.sieve().terms(1, false);
        }
        Expr own = panel.of(treated);
        Arms arms = new Arms(
                "",
                List.of(
                        new Arm("0", "the comparison units", own.complement(), others),
                        new Arm("1", "the treated units", own, count)));
        return task.where(panel.at(bases))
                .find(new Search(
                        List.of(Search.Response.of(panel.of(changes), own), Search.Response.of(own)),
                        Optional.of(arms),
                        Optional.of(arms.treated())))
                .terms();
    }

    /** Returns the running sum of the untreated units' mean changes from period to period. */
    private static double[] trend(Panel panel) {
        double[] trend = new double[panel.periods()];
        for (int period = 1; period < trend.length; period++) {
            int now = period;
            trend[now] = trend[now - 1]
                    + IntStream.range(0, panel.units())
                            .filter(unit -> panel.lastUntreated(unit) >= now)
                            .mapToDouble(unit -> panel.outcomes(now)[unit] - panel.outcomes(now - 1)[unit])
                            .filter(Double::isFinite)
                            .average()
                            .orElse(0);
        }
        return trend;
    }

    /** Returns a unit's mean change a period beyond that trend, from its base to the last period in which it is seen up to another. */
    private static double change(Panel panel, double[] trend, int unit, int base, int last) {
        int end = last;
        while (end > base && Double.isNaN(panel.outcomes(end)[unit])) {
            end--;
        }
        return (panel.outcomes(end)[unit] - trend[end] - panel.outcomes(base)[unit] + trend[base]) / (end - base);
    }
}
