package org.counterweight.core.internal;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.expr.Expr;

/**
 * Terms restated so that the {@linkplain Expr#indicators indicators} of a column need no column each. A pass sums by code, at one
 * operation a row however many levels there are, and then reads each term's sum from its {@link Place}.
 *
 * @param dense the terms that are no such indicators, in order, and then any other multipliers of the families
 * @param families the sets of indicators that share a code and a multiplier
 * @param places one for each term
 */
public record Compact(List<Expr> dense, List<Family> families, List<Place> places) {
    /** A category with more levels than this is large. */
    public static final int LARGE = 100;

    /**
     * Some of a column's indicators, times one formula.
     *
     * @param code a whole number from 0 and below {@code codes}
     */
    public record Family(Expr code, int codes, Expr multiplier) {}

    /** A term is a dense formula times {@code on} in the rows where its family has this code, and times {@code off} elsewhere. */
    public record Place(int dense, int family, int code, double off, double on) {
        /** Returns whether the term is that formula itself. Its family is then -1. */
        public boolean isDense() {
            return family < 0;
        }

        public double step() {
            return on - off;
        }
    }

    /** Returns the family with most levels among those that are large and zero off their own level, as {@code Covariate.terms} makes them. */
    public Optional<Family> large() {
        BitSet eligible = new BitSet();
        places.stream()
                .filter(place -> !place.isDense() && place.off == 0)
                .forEach(place -> eligible.set(place.family));
        return eligible.stream()
                .mapToObj(families::get)
                .filter(family -> family.codes > LARGE + 1)
                .max(Comparator.comparingInt(Family::codes));
    }

    /** Returns the positions of the terms that are zero off one level of a family's column. */
    public BitSet levelsOf(Family family) {
        BitSet levels = new BitSet();
        for (int j = 0; j < places.size(); j++) {
            Place place = places.get(j);
            levels.set(
                    j,
                    !place.isDense()
                            && place.off == 0
                            && families.get(place.family).code.equals(family.code));
        }
        return levels;
    }
}
