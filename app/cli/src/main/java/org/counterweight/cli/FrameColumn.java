package org.counterweight.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.cells.CellRule;
import org.counterweight.cells.ColumnBuilder;
import org.counterweight.cells.Dates;
import org.counterweight.cells.Evidence;
import org.counterweight.cells.Spellings;
import org.counterweight.cells.Use;
import org.counterweight.core.Column;

/**
 * One column as a client sent it.
 *
 * @param levels the texts that the values are positions among; for labelled numbers, each code and then its label
 * @param values NaN where missing
 */
record FrameColumn(Kind kind, List<String> levels, DoubleBuffer values) {
    private static final int MOST_NUMBERED_LEVELS = 10;

    /** In the order of their numbers in a frame. */
    enum Kind {
        NUMBERS,
        DATES,
        CATEGORIES,
        LABELLED,
        SINGLES,
        STRINGS,
        LONG_INTEGERS,
        ORDERED;

        boolean isCoded() {
            return this == CATEGORIES || this == ORDERED || this == STRINGS || this == LONG_INTEGERS;
        }
    }

    /** A column, and what its cells showed. */
    record Read(Column column, Evidence evidence) {}

    /** Hands the cells to the rule, as a reader does. Only what a program's own types have settled is kept from it. */
    Read read(String name, Use use, CellRule rule, boolean spilled) {
        if (kind.isCoded() && stream().anyMatch(code -> code < 0 || code >= levels.size())) {
            throw new UncheckedIOException(new IOException("a category's code has no label"));
        }
        int[] row = {0};
        ColumnBuilder cells = new ColumnBuilder(name, use, rule, () -> "row " + (row[0] + 1));
        if (kind == Kind.CATEGORIES || kind == Kind.ORDERED || (kind == Kind.STRINGS && !spellsValues(rule))) {
            Column column = categories(rule, cells.evidence());
            return new Read(
                    kind == Kind.ORDERED && column instanceof Column.Text text ? text.inOrder() : column,
                    cells.evidence());
        }
        if (kind == Kind.NUMBERS && rule.missing().stream().noneMatch(this::mayHave)) {
            return new Read(
                    values.hasArray() ? Column.adopt(values.array()) : Column.adopt(values, spilled), cells.evidence());
        }
        boolean singles =
                kind == Kind.SINGLES && stream().allMatch(value -> Double.isNaN(value) || value == (float) value);
        cells.label(labels());
        for (; row[0] < values.limit(); row[0]++) {
            double value = values.get(row[0]);
            if (Double.isNaN(value)) {
                cells.add(null);
            } else if (kind.isCoded()) {
                cells.add(levels.get((int) value));
            } else if (singles) {
                cells.add((float) value);
            } else {
                cells.add(kind == Kind.DATES ? new Dates.Serial(value, 0, 1) : value);
            }
        }
        Column column = cells.build();
        // A frame's dates have no serial numbers to compare with.
        return new Read(
                kind == Kind.DATES && column instanceof Column.Numbers days ? days.asDates() : column,
                cells.evidence());
    }

    /** Returns whether a code for a missing value could match one of these numbers. */
    private boolean mayHave(String code) {
        double number = Spellings.plainNumber(code);
        return Double.isNaN(number)
                ? code.matches("(?is).*([0-9]|inf|nan).*")
                : stream().anyMatch(value -> value == number);
    }

    private DoubleStream stream() {
        return IntStream.range(0, values.limit()).mapToDouble(values::get);
    }

    private Map<Double, String> labels() {
        Map<Double, String> labels = new HashMap<>();
        for (int k = 0; kind == Kind.LABELLED && k + 1 < levels.size(); k += 2) {
            labels.put(Spellings.plainNumber(levels.get(k)), levels.get(k + 1));
        }
        return labels;
    }

    /**
     * Returns whether strings are dates or numbers that a program's own reader left as they were, such as $1,200, or as text for the sake of a
     * word that means missing. Where all are plain numbers, it made them strings on purpose.
     */
    private boolean spellsValues(CellRule rule) {
        List<String> present = levels.stream()
                .map(Spellings::trim)
                .filter(level -> !Spellings.isMissing(level) && !rule.missing().contains(level))
                .toList();
        ColumnBuilder sample = new ColumnBuilder("", Use.VALUES, rule, () -> "");
        present.forEach(sample::add);
        boolean plain = present.stream().noneMatch(level -> Double.isNaN(Spellings.plainNumber(level)));
        boolean dates = sample.evidence().hasDates()
                && present.stream().allMatch(level -> Double.isNaN(Spellings.plainNumber(level)));
        return !present.isEmpty()
                && !sample.evidence().hasWords()
                && (dates || (present.size() > MOST_NUMBERED_LEVELS && (!plain || present.size() < levels.size())));
    }

    private Column categories(CellRule rule, Evidence evidence) {
        Predicate<String> absent = level -> rule.missing().contains(level);
        levels.stream().filter(absent).forEach(evidence::noteMatch);
        double[] numbers = levels.stream().mapToDouble(Spellings::plainNumber).toArray();
        long words = Arrays.stream(numbers).filter(Double::isNaN).count();
        double[] codes = stream()
                .map(code -> Double.isNaN(code) || absent.test(levels.get((int) code)) ? Double.NaN : code)
                .toArray();
        // Many numbers that were text only for a word, which is now missing, are a measurement.
        return words > 0
                        && levels.size() - words > MOST_NUMBERED_LEVELS
                        && IntStream.range(0, numbers.length)
                                .allMatch(k -> !Double.isNaN(numbers[k]) || absent.test(levels.get(k)))
                ? Column.adopt(Arrays.stream(codes)
                        .map(code -> Double.isNaN(code) ? code : numbers[(int) code])
                        .toArray())
                : Column.adopt(levels, codes);
    }
}
