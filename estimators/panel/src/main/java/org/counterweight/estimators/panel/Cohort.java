package org.counterweight.estimators.panel;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.estimators.panel.Timeline.Start;

/** The units that start at one time, and the comparisons that they enter: one for each other period, from their base period. */
final class Cohort {
    final Start start;
    /** Its units whose base period is seen. */
    final BitSet members = new BitSet();
    /** Each unit's weight in the base period, as a multiple of its own. */
    final double[] factors;
    /** The periods that compare the same units, and so share their weights. */
    final Map<BitSet, List<Integer>> comparisons = new LinkedHashMap<>();
    /** The periods that lack its units or comparison units. */
    final List<Integer> empty = new ArrayList<>();
    /** How often a unit lacks a period of a comparison that it would have entered, and how often it enters. */
    long lost;

    long entered;

    private Cohort(Panel panel, Start start, boolean notYet) {
        this.start = start;
        factors = panel.factors(start.base());
        BitSet always = new BitSet();
        for (int unit = 0; unit < factors.length; unit++) {
            members.set(
                    unit,
                    factors[unit] > 0
                            && panel.usableStart(unit).filter(start::equals).isPresent());
            always.set(unit, members.get(unit) || panel.start(unit).isEmpty());
        }
        for (int period = 0; period < panel.periods(); period++) {
            if (period != start.base()) {
                BitSet units = entering(panel, period, always, notYet);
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
                .mapToObj(panel::usableStart)
                .flatMap(Optional::stream)
                .distinct()
                .sorted(Comparator.comparingDouble(Start::time))
                .map(start -> new Cohort(panel, start, notYet))
                .filter(cohort -> !cohort.members.isEmpty())
                .toList();
    }

    /** The units that it always compares are its own and those that are never treated. */
    private BitSet entering(Panel panel, int period, BitSet always, boolean notYet) {
        BitSet units = new BitSet(panel.units());
        double[] before = panel.outcomes(start.base());
        double[] after = panel.outcomes(period);
        for (int unit = 0; unit < before.length; unit++) {
            if (always.get(unit)
                    || (notYet && panel.timeline.isNotYetTreated(panel.lastUntreated(unit), start, period))) {
                boolean seen = !Double.isNaN(before[unit] + after[unit]) && factors[unit] > 0;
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

    /** Returns its size in the averages. That is by the units' own weights, which are their first period's, so that all cohorts are counted at one time. */
    double size(double[] sampling) {
        return members.stream().mapToDouble(unit -> sampling[unit]).sum();
    }
}
