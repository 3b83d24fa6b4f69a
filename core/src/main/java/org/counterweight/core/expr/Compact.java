package org.counterweight.core.expr;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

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

    /** Fewer indicators than this cost less as columns. */
    private static final int LEAST_FAMILY = 4;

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

    private record Key(Code code, List<Level.Factor> factors) {}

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

    public static Compact of(List<Expr> terms) {
        Map<Key, Map<Integer, Level>> found = new LinkedHashMap<>();
        for (int j = 0; j < terms.size(); j++) {
            Level level = terms.get(j).level();
            if (level != null) {
                found.computeIfAbsent(new Key(level.code(), level.factors()), key -> new LinkedHashMap<>())
                        .put(j, level);
            }
        }
        found.values().removeIf(members -> members.size() < LEAST_FAMILY);
        BitSet coded = new BitSet();
        found.values().forEach(members -> members.keySet().forEach(coded::set));
        List<Expr> dense = new ArrayList<>();
        Place[] places = new Place[terms.size()];
        for (int j = coded.nextClearBit(0); j < terms.size(); j = coded.nextClearBit(j + 1)) {
            places[j] = new Place(dense.size(), -1, 0, 1, 1);
            dense.add(terms.get(j));
        }
        List<Family> families = new ArrayList<>();
        for (Map<Integer, Level> members : found.values()) {
            Level any = members.values().iterator().next();
            Expr multiplier = any.multiplier();
            if (!dense.contains(multiplier)) {
                dense.add(multiplier);
            }
            int column = dense.indexOf(multiplier);
            members.forEach((j, level) ->
                    places[j] = new Place(column, families.size(), level.position(), level.off(), level.on()));
            families.add(new Family(any.code(), any.code().count(), multiplier));
        }
        return new Compact(List.copyOf(dense), List.copyOf(families), List.of(places));
    }

    /** Returns the terms' combination, with one table for each family. */
    Expr combination(double[] coefficients) {
        double[] loadings = new double[dense.size() + families.size()];
        double[][] tables =
                families.stream().map(family -> new double[family.codes]).toArray(double[][]::new);
        for (int j = 0; j < coefficients.length; j++) {
            Place place = places.get(j);
            loadings[place.dense] += coefficients[j] * place.off;
            if (!place.isDense()) {
                tables[place.family][place.code] += coefficients[j] * place.step();
            }
        }
        List<Expr> parts = new ArrayList<>(dense);
        for (int family = 0; family < tables.length; family++) {
            loadings[parts.size()] = 1;
            parts.add(new Lookup(families.get(family).code, tables[family]).times(families.get(family).multiplier));
        }
        return Expr.combination(loadings, parts);
    }
}
