package org.counterweight.estimators.panel;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The units that start in one period, and the comparisons that they enter: one for each other period, from the period before their start. */
final class Cohort {
    final int start;

    /** Its units whose base period is seen. */
    final BitSet members = new BitSet();

    /** The periods that compare the same units, and so share their weights. */
    final Map<BitSet, List<Integer>> comparisons = new LinkedHashMap<>();

    /** The periods that lack its units or comparison units. */
    final List<Integer> empty = new ArrayList<>();

    /** How often a unit lacks a period of a comparison that it would have entered, and how often it enters. */
    long lost;

    long entered;

    private Cohort(Panel panel, int start, boolean notYet) {
        this.start = start;
        IntStream.range(0, panel.units())
                .filter(unit -> panel.cohort(unit) == start && panel.hasBase(unit))
                .forEach(members::set);
        for (int period = 0; period < panel.periods(); period++) {
            if (period != start - 1) {
                BitSet units = entering(panel, period, notYet);
                BitSet own = (BitSet) units.clone();
                own.and(members);
                (own.isEmpty() || own.equals(units)
                                ? empty
                                : comparisons.computeIfAbsent(units, same -> new ArrayList<>()))
                        .add(period);
            }
        }
    }

    static List<Cohort> of(Panel panel, boolean notYet) {
        return IntStream.range(0, panel.units())
                .filter(panel::hasBase)
                .map(panel::cohort)
                .distinct()
                .sorted()
                .mapToObj(start -> new Cohort(panel, start, notYet))
                .toList();
    }

    private BitSet entering(Panel panel, int period, boolean notYet) {
        BitSet units = new BitSet(panel.units());
        double[] before = panel.outcomes(start - 1);
        double[] after = panel.outcomes(period);
        int later = Math.max(start, period);
        for (int unit = 0; unit < before.length; unit++) {
            int own = panel.cohort(unit);
            if (own == start || own == Panel.NEVER || (notYet && panel.lastUntreated(unit) >= later)) {
                boolean seen = !Double.isNaN(before[unit] + after[unit]);
                units.set(unit, seen);
                lost += seen ? 0 : 1;
                entered += seen ? 1 : 0;
            }
        }
        return units;
    }

    /** Returns the periods that have a comparison, in order. */
    IntStream periods() {
        return comparisons.values().stream()
                .flatMap(List::stream)
                .mapToInt(Integer::intValue)
                .sorted();
    }
}
