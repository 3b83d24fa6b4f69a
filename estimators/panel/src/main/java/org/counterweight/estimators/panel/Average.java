package org.counterweight.estimators.panel;

import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Step.Moment;

/**
 * A mean of some cohorts' effects in some periods, with the cohorts' sizes as weights. Those are estimates too, so a unit's influence
 * includes how far its cohort's effects lie from the mean.
 *
 * <p>It is the sum of two unknowns, of which one moves with the treated units and one, which is zero, with the comparison units. Each is a weighted
 * mean of its own units, so its Jacobian tells a variance how much of it a unit or a cluster makes up.
 */
final class Average {
    /** Only a smaller panel is worth the copy that {@link Sums#likeness} needs. */
    private static final int MOST_COPIED = 100_000;

    final Parameter treated = Parameter.scalar("average effect");
    final Parameter compared = Parameter.scalar("comparison units' part of an average effect");
    private final Panel panel;
    private final BiPredicate<Cohort, Integer> takes;

    Average(Panel panel, BiPredicate<Cohort, Integer> takes) {
        this.panel = panel;
        this.takes = takes;
    }

    Expr formula() {
        return treated.index().plus(compared.index());
    }

    /** Its sums under one set of sampling weights. */
    final class Sums {
        private final double[] influences = new double[panel.units()];
        /** How much each unit's changes weigh. */
        private final double[] loadings = new double[panel.units()];

        private final Map<Cohort, DoubleSummaryStatistics> effects = new LinkedHashMap<>();
        /** With just two cohorts, the influences and the loadings of the first. */
        private List<double[]> ofFirst = List.of();

        private double total;
        private double weight;

        void add(Cohort cohort, double size, int period, Comparer.Cell cell) {
            if (takes.test(cohort, period)) {
                if (!effects.containsKey(cohort)) {
                    ofFirst = effects.size() == 1 && panel.units() <= MOST_COPIED
                            ? List.of(influences.clone(), loadings.clone())
                            : List.of();
                }
                effects.computeIfAbsent(cohort, first -> new DoubleSummaryStatistics())
                        .accept(cell.effect());
                total += size * cell.effect();
                weight += size;
                double[] own = cell.influences();
                double[] weighs = cell.loadings();
                for (int unit = 0; unit < own.length; unit++) {
                    influences[unit] += size * own[unit];
                    loadings[unit] += size * weighs[unit];
                }
            }
        }

        Coefficients addTo(Coefficients values) {
            return values.with(treated, total / weight).with(compared, 0);
        }

        /** Returns the equations that have this value as their root and these influences, given the units' weights. They are asked for once. */
        List<Moment> tangent(Expr outcome, double[] sampling) {
            double value = total / weight;
            BitSet members = new BitSet();
            effects.keySet().forEach(cohort -> members.or(cohort.members));
            double likeness = likeness(members);
            effects.forEach((cohort, own) -> cohort.members.stream()
                    .forEach(unit -> influences[unit] += own.getSum() - (double) own.getCount() * value));
            double[] sums = new double[2];
            for (int unit = 0; unit < loadings.length; unit++) {
                loadings[unit] *= (members.get(unit) ? likeness : -1) / weight;
                sums[members.get(unit) ? 1 : 0] += sampling[unit] * loadings[unit];
            }
            Expr rise = panel.of(loadings);
            Expr side = rise.exceeds(Expr.zero());
            Expr influence = panel.of(influences).times(1 / weight).standingFor(outcome.times(rise));
            // The root is exact, so the unknowns' terms add nothing to any row. Without later comparison units, all may
            // be in a cohort.
            return List.of(
                    Moment.of(influence
                            .minus(treated.index().minus(value).times(rise.times(1 / sums[1])))
                            .when(side)),
                    Moment.of(
                            sums[0] == 0
                                    ? influence.when(side.complement()).minus(compared.index())
                                    : influence
                                            .minus(compared.index().times(rise.times(1 / sums[0])))
                                            .when(side.complement())));
        }

        /**
         * A comparison unit's changes for two cohorts partly cancel, and a treated unit's, for one, do not. This is the factor by which the
         * treated units' loadings must grow, so that the comparison units' spread can stand for theirs.
         */
        private double likeness(BitSet members) {
            double ratio = ofFirst.isEmpty()
                    ? 1
                    : apart(influences, ofFirst.get(0), members) / apart(loadings, ofFirst.get(1), members);
            return ratio > 0 && Double.isFinite(ratio) ? Math.sqrt(ratio) : 1;
        }

        /** Returns the comparison units' squares of two parts, over those of the parts' sums. */
        private static double apart(double[] both, double[] first, BitSet members) {
            double parts = 0;
            double wholes = 0;
            for (int unit = members.nextClearBit(0); unit < both.length; unit = members.nextClearBit(unit + 1)) {
                parts += first[unit] * first[unit] + Math.pow(both[unit] - first[unit], 2);
                wholes += both[unit] * both[unit];
            }
            return parts / wholes;
        }
    }

    Sums start() {
        return new Sums();
    }
}
