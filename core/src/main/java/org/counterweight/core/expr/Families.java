package org.counterweight.core.expr;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.counterweight.core.internal.Compact;

/** Finds the indicators of one column among some terms. */
final class Families {
    /** Fewer indicators than this cost less as columns. */
    private static final int LEAST_FAMILY = 4;

    private Families() {}

    private record Key(Code code, List<Level.Factor> factors) {}

    static Compact of(List<Expr> terms) {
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
        Compact.Place[] places = new Compact.Place[terms.size()];
        for (int j = coded.nextClearBit(0); j < terms.size(); j = coded.nextClearBit(j + 1)) {
            places[j] = new Compact.Place(dense.size(), -1, 0, 1, 1);
            dense.add(terms.get(j));
        }
        List<Compact.Family> families = new ArrayList<>();
        for (Map<Integer, Level> members : found.values()) {
            Level any = members.values().iterator().next();
            Expr multiplier = any.multiplier();
            if (!dense.contains(multiplier)) {
                dense.add(multiplier);
            }
            int column = dense.indexOf(multiplier);
            members.forEach((j, level) ->
                    places[j] = new Compact.Place(column, families.size(), level.position(), level.off(), level.on()));
            families.add(new Compact.Family(any.code(), any.code().count(), multiplier));
        }
        return new Compact(List.copyOf(dense), List.copyOf(families), List.of(places));
    }

    /** Returns the terms' combination, with one table for each family. */
    static Expr combination(Compact compact, double[] coefficients) {
        List<Expr> dense = compact.dense();
        List<Compact.Family> families = compact.families();
        double[] loadings = new double[dense.size() + families.size()];
        double[][] tables =
                families.stream().map(family -> new double[family.codes()]).toArray(double[][]::new);
        for (int j = 0; j < coefficients.length; j++) {
            Compact.Place place = compact.places().get(j);
            loadings[place.dense()] += coefficients[j] * place.off();
            if (!place.isDense()) {
                tables[place.family()][place.code()] += coefficients[j] * place.step();
            }
        }
        List<Expr> parts = new ArrayList<>(dense);
        for (int family = 0; family < tables.length; family++) {
            loadings[parts.size()] = 1;
            parts.add(new Lookup(families.get(family).code(), tables[family])
                    .times(families.get(family).multiplier()));
        }
        return Expr.combination(loadings, parts);
    }
}
