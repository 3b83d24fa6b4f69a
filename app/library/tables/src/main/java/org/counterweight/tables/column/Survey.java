package org.counterweight.tables.column;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.regex.Pattern;
import org.counterweight.cells.Recoding;
import org.counterweight.cells.Spellings;
import org.counterweight.core.Column;
import org.counterweight.core.Phrases;
import org.counterweight.tables.parts.Job;
import org.counterweight.tables.parts.Part;

/** What in a column could make it unusable, and where that first occurs. Its size is bounded. */
final class Survey implements Serializable {
    /** So many distinct texts of a kind are enough to judge by. */
    private static final int MAX_DISTINCT = 1000;

    /** A number with a currency sign, a unit or unexpected separators. */
    private static final Pattern DRESSED =
            Pattern.compile("[-+(]?\\p{Sc}? ?-?[0-9][0-9.,' ]{0,30}(\\p{Sc}|%|[a-zA-Z]{1,3})?\\)?");

    /** A numeral is text that spells a number, and a word is any other. A logical is a word for true or false. */
    enum Kind {
        INFINITE,
        NEGATIVE,
        NUMERAL,
        WORD,
        LOGICAL,
        DRESSED_NUMBER,
        PADDED
    }

    /** A value as messages show it, and the number of its row. */
    record Cell(String label, long row) implements Serializable {}

    private final Map<Kind, Cell> firsts = new EnumMap<>(Kind.class);
    private final Map<Kind, Long> cells = new EnumMap<>(Kind.class);
    private final Map<Kind, Set<String>> distinct = new EnumMap<>(Kind.class);

    /** Returns the job that surveys a column. Looking for a negative number costs a scan, so it must be asked for. */
    static Job<Survey> of(String name, boolean signs) {
        return new Job<>(part -> new Survey(part, part.column(name), signs), Survey::plus);
    }

    private Survey(Part part, Column column, boolean signs) {
        if (column instanceof Column.Text text) {
            countTexts(part, text);
            return;
        }
        ((Column.Numbers) column).spelling().ifPresent(spelling -> {
            if (!((Column.Numbers) column).isDates()
                    && spelling.levels().stream().anyMatch(Spellings::isPadded)) {
                Arrays.stream(part.rows())
                        .filter(row -> !Double.isNaN(spelling.value(row))
                                && Spellings.isPadded(spelling.label(spelling.value(row))))
                        .findFirst()
                        .ifPresent(row -> firsts.put(
                                Kind.PADDED, new Cell(spelling.label(spelling.value(row)), part.number(row))));
            }
        });
        if (!column.isComplete()) {
            find(Kind.INFINITE, part, column, Double::isInfinite);
        }
        if (signs) {
            find(Kind.NEGATIVE, part, column, value -> value < 0);
        }
    }

    private void find(Kind kind, Part part, Column column, DoublePredicate test) {
        Arrays.stream(part.rows())
                .filter(row -> test.test(column.value(row)))
                .findFirst()
                .ifPresent(row -> firsts.put(kind, new Cell(Phrases.number(column.value(row)), part.number(row))));
    }

    private void countTexts(Part part, Column.Text text) {
        int[] counts = new int[text.levels().size()];
        List<Integer> firstRows = new ArrayList<>();
        for (int row : part.rows()) {
            double code = text.value(row);
            if (!Double.isNaN(code) && counts[(int) code]++ == 0) {
                firstRows.add(row);
            }
        }
        double[] numbers = Recoding.numbersOfLevels(text);
        for (int row : firstRows) {
            Cell cell = new Cell(text.label(text.value(row)), part.number(row));
            Kind kind = Double.isNaN(numbers[(int) text.value(row)]) ? Kind.WORD : Kind.NUMERAL;
            if (!Double.isNaN(Spellings.logical(cell.label))) {
                cells.merge(Kind.LOGICAL, (long) counts[(int) text.value(row)], Long::sum);
            }
            firsts.putIfAbsent(kind, cell);
            cells.merge(kind, (long) counts[(int) text.value(row)], Long::sum);
            remember(kind, cell.label);
            if (kind == Kind.WORD && DRESSED.matcher(cell.label).matches()) {
                firsts.putIfAbsent(Kind.DRESSED_NUMBER, cell);
            }
        }
    }

    private void remember(Kind kind, String label) {
        Set<String> labels = distinct.computeIfAbsent(kind, key -> new LinkedHashSet<>());
        if (labels.size() < MAX_DISTINCT) {
            labels.add(label);
        }
    }

    private Survey plus(Survey later) {
        later.firsts.forEach(firsts::putIfAbsent);
        later.cells.forEach((kind, count) -> cells.merge(kind, count, Long::sum));
        later.distinct.forEach((kind, labels) -> labels.forEach(label -> remember(kind, label)));
        return this;
    }

    Optional<Cell> first(Kind kind) {
        return Optional.ofNullable(firsts.get(kind));
    }

    /** Returns the number of rows with a word, or with a numeral. */
    long cells(Kind kind) {
        return cells.getOrDefault(kind, 0L);
    }

    /** Returns the number of distinct texts of a kind, among the first thousand words or numerals. */
    long distinct(Kind kind) {
        return kind == Kind.DRESSED_NUMBER
                ? distinct.getOrDefault(Kind.WORD, Set.of()).stream()
                        .filter(DRESSED.asMatchPredicate())
                        .count()
                : distinct.getOrDefault(kind, Set.of()).size();
    }
}
