package org.counterweight.estimators.panel;

import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Step.Moment;

/**
 * An {@link Average} on a panel, under one set of sampling weights. It weights the cohorts by their sizes. Those are estimates too, so a unit's influence
 * includes how far its cohort's effects lie from the mean.
 */
final class UnitSums {
    /** Only a smaller panel is worth the copy that {@link #likeness} needs. */
    private static final int MOST_COPIED = 100_000;

    private final Panel panel;
    private final double[] influences;
    /** How much each unit's changes weigh. */
    private final double[] loadings;

    private final Map<Cohort, DoubleSummaryStatistics> effects = new LinkedHashMap<>();
    /** With just two cohorts, the influences and the loadings of the first. */
    private List<double[]> ofFirst = List.of();

    private double total;
    private double weight;

    UnitSums(Panel panel) {
        this.panel = panel;
        influences = new double[panel.units()];
        loadings = new double[panel.units()];
    }

    void add(Cohort cohort, double size, Comparer.Cell cell) {
        if (!effects.containsKey(cohort)) {
            ofFirst = effects.size() == 1 && panel.units() <= MOST_COPIED
                    ? List.of(influences.clone(), loadings.clone())
                    : List.of();
        }
        effects.computeIfAbsent(cohort, first -> new DoubleSummaryStatistics()).accept(cell.effect());
        total += size * cell.effect();
        weight += size;
        double[] own = cell.influences();
        double[] weighs = cell.loadings();
        for (int unit = 0; unit < own.length; unit++) {
            influences[unit] += size * own[unit];
            loadings[unit] += size * weighs[unit];
        }
    }

    double value() {
        return total / weight;
    }

    /** Returns the average's equations, given the units' weights. They are asked for once. */
    List<Moment> tangent(Average average, Expr outcome, double[] sampling) {
        double value = value();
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
        return average.tangent(value, panel.of(influences).times(1 / weight), outcome, panel.of(loadings), sums);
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
