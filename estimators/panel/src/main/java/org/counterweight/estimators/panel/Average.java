package org.counterweight.estimators.panel;

import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiPredicate;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Moment;

/**
 * A mean of some cohorts' effects in some periods, with the cohorts' sizes as weights. Those are estimates too, so a unit's influence
 * includes how far its cohort's effects lie from the mean.
 */
final class Average {
    final Parameter parameter = Parameter.scalar("average effect");

    private final Panel panel;
    private final BiPredicate<Cohort, Integer> takes;

    Average(Panel panel, BiPredicate<Cohort, Integer> takes) {
        this.panel = panel;
        this.takes = takes;
    }

    /** Its sums under one set of sampling weights. */
    final class Sums {
        private final double[] influences = new double[panel.units()];
        private final Map<Cohort, DoubleSummaryStatistics> effects = new LinkedHashMap<>();
        private double total;
        private double weight;

        void add(Cohort cohort, double size, int period, double effect, double[] own) {
            if (takes.test(cohort, period)) {
                effects.computeIfAbsent(cohort, first -> new DoubleSummaryStatistics())
                        .accept(effect);
                total += size * effect;
                weight += size;
                for (int unit = 0; unit < own.length; unit++) {
                    influences[unit] += size * own[unit];
                }
            }
        }

        double value() {
            return total / weight;
        }

        /** Returns the equation that has this value as its root and these influences. It is asked for once. */
        Moment tangent(double rows) {
            effects.forEach((cohort, own) -> cohort.members.stream()
                    .forEach(unit -> influences[unit] += own.getSum() - (double) own.getCount() * value()));
            // The root is exact, so the unknown's term adds nothing to any row.
            return Moment.of(panel.of(influences)
                    .times(1 / weight)
                    .when(panel.first())
                    .minus(parameter.index().minus(value()).times(1 / rows)));
        }
    }

    Sums start() {
        return new Sums();
    }
}
