package org.counterweight.tables.term;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.parts.Parts;

/** The levels of a category that have a slope each, as in {@code region:dose}. In another table, a row of any other level would have no slope at all. */
public final class CrossedLevels {
    private final Term category;
    private final List<String> labels = new ArrayList<>();

    private CrossedLevels(Term category) {
        this.category = category;
    }

    static Term slope(Term category, String label, Term number) {
        return new Term.Call("*", List.of(Term.Call.is(category, label), number));
    }

    /** Finds them among some columns' terms, by the columns' names, which for a slope end with its level in brackets. */
    static Collection<CrossedLevels> among(Map<String, Term> columns) {
        Map<Term, CrossedLevels> found = new LinkedHashMap<>();
        columns.forEach((name, term) -> {
            if (isSlope(name)
                    && term instanceof Term.Call product
                    && product.function().equals("*")
                    && product.arguments().get(0) instanceof Term.Call is
                    && is.level().isPresent()) {
                found.computeIfAbsent(is.arguments().get(0), CrossedLevels::new)
                        .labels
                        .add(is.level().get());
            }
        });
        return found.values();
    }

    private static boolean isSlope(String name) {
        return name.matches("(?s).*\\[.*]_*");
    }

    /** Tells of each row of another table that has an unseen level, with its category's name. The terms are given by their columns' names. */
    public static void findUnseen(Table other, Map<String, String> terms, ObjIntConsumer<String> unseen) {
        Names names = new Names(other.names());
        Map<String, Term> parsed = new LinkedHashMap<>();
        terms.keySet().stream()
                .filter(CrossedLevels::isSlope)
                .forEach(name -> parsed.put(name, names.parse(terms.getOrDefault(name, name))));
        for (CrossedLevels crossed : among(parsed)) {
            Column levels =
                    new TermEvaluator(Parts.of(other).shape(), crossed.name(), row -> {}).labels(crossed.category);
            Map<Double, Boolean> known = new HashMap<>();
            IntStream.range(0, levels.size())
                    .filter(row -> !Double.isNaN(levels.value(row))
                            && !known.computeIfAbsent(levels.value(row), value -> crossed.has(levels.label(value))))
                    .forEach(row -> unseen.accept(crossed.name(), row));
        }
    }

    void requireKnown(Parts other) {
        Levels.of(
                        other.map(TermEvaluator.change(name(), new Term.Call("factor", List.of(category)))),
                        name(),
                        2 * labels.size())
                .stream()
                .filter(level -> !has(level.label()))
                .min(Comparator.comparingLong(Levels.Level::firstRow))
                .ifPresent(level -> {
                    throw new InputException(
                            Phrases.quote(name()) + " has " + Phrases.quote(level.label()) + " on "
                                    + other.shape().place(level.firstRow())
                                    + ", which no row of the sample has, so it has no slope. Spell the levels alike, or merge rare ones.");
                });
    }

    private boolean has(String label) {
        return labels.stream().anyMatch(level -> TermEvaluator.isSame(label, level));
    }

    private String name() {
        return TermWriter.operand(category);
    }
}
