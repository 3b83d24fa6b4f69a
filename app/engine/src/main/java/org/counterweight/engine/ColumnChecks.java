package org.counterweight.engine;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.DoublePredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;

/** Refuses columns that cannot mean what the analysis takes them to mean, naming the value and its place. */
final class ColumnChecks {
    /** Text with more distinct numbers than this is not a list of categories such as 0, 1, 2 and 3+. */
    private static final int CATEGORY_NUMBERS = 10;
    /** Text that is rarer than this among numbers is a slip, not a category. */
    private static final double RARE = 0.05;

    /** A number with a currency sign, a unit or unexpected separators. */
    private static final Pattern DRESSED =
            Pattern.compile("[-+(]?\\p{Sc}? ?-?[0-9][0-9.,' ]{0,30}(\\p{Sc}|%|[a-zA-Z]{1,3})?\\)?");

    private ColumnChecks() {}

    static void check(Table table, Plan plan) {
        plan.valueColumns().forEach(table::column);
        plan.labelColumns().forEach(table::column);

        for (String name : plan.valueColumns()) {
            if (table.column(name) instanceof Column.Text text) {
                requireCategories(table, name, text);
            } else if (!table.column(name).isComplete()) {
                firstRow(table, name, Double::isInfinite).ifPresent(row -> {
                    throw new InputException("Column " + Phrases.quote(name) + " is infinite on " + table.place(row)
                            + ". Correct the value, or leave it empty if it is missing.");
                });
            }
        }
        plan.numberColumns().forEach((name, flag) -> requireNumbers(table, name, "--" + flag));
        String weights = plan.call().weights;
        if (weights != null) {
            requireNumbers(table, weights, "--weights");
            firstRow(table, weights, weight -> weight < 0).ifPresent(row -> {
                throw new InputException("Column " + Phrases.quote(weights) + " has the negative weight "
                        + Phrases.number(table.column(weights).value(row)) + " on " + table.place(row)
                        + ". Sampling weights must be zero or more.");
            });
        }
    }

    /** Refuses a column with any text in it. */
    static void requireNumbers(Table table, String name, String flag) {
        if (table.column(name) instanceof Column.Text text) {
            firstRow(table, name, code -> !Double.isNaN(code)).ifPresent(first -> {
                int row = firstRow(table, name, code -> !Double.isNaN(code) && !Levels.isNumber(text.label(code)))
                        .orElse(first);
                throw new InputException(flag + " needs numbers, but column " + Phrases.quote(name) + " has the text "
                        + Phrases.quote(text.label(text.value(row))) + " on " + table.place(row)
                        + ". Recode the column as numbers, or declare missing values with --na.");
            });
        }
    }

    static void requireCategories(Table table, String name, Column.Text column) {
        Map<Boolean, List<Levels.Level>> kinds = Levels.of(column, Levels.allRows(table), Integer.MAX_VALUE).stream()
                .collect(Collectors.partitioningBy(level -> Levels.isNumber(level.label())));
        List<Levels.Level> numbers = kinds.getOrDefault(true, List.of());
        List<Levels.Level> words = kinds.getOrDefault(false, List.of());
        long numberCells = numbers.stream().mapToLong(Levels.Level::count).sum();
        long wordCells = words.stream().mapToLong(Levels.Level::count).sum();
        Optional<Levels.Level> dressed = words.stream()
                .filter(level -> DRESSED.matcher(level.label()).matches())
                .findFirst();
        if (words.size() > CATEGORY_NUMBERS
                && words.stream()
                                .filter(level -> DRESSED.matcher(level.label()).matches())
                                .count()
                        > words.size() / 2) {
            throw new InputException(
                    "Column " + Phrases.quote(name) + " has values such as "
                            + Phrases.quote(dressed.orElseThrow().label()) + " on "
                            + table.place(dressed.orElseThrow().firstRow())
                            + ", which are not plain numbers. Remove any unit or currency sign, or set the decimal mark with --decimal.");
        }
        boolean measured = numbers.size() > CATEGORY_NUMBERS && numbers.size() > words.size();
        boolean slip = numberCells > wordCells && (wordCells == 1 || wordCells < RARE * numberCells);
        if (wordCells > 0 && (measured || slip)) {
            Levels.Level first = Collections.min(words, Comparator.comparingInt(Levels.Level::firstRow));
            String more = wordCells > 1 ? " and " + Phrases.count(wordCells - 1, "more value") : "";
            String spelling = first.label().matches("[\\w.+-]{1,20}") ? " " + first.label() : "";
            throw new InputException("Column " + Phrases.quote(name) + " is numeric except for "
                    + Phrases.quote(first.label()) + " on " + table.place(first.firstRow()) + more
                    + ". Correct it, or declare it missing with --na" + spelling + ".");
        }
    }

    private static OptionalInt firstRow(Table table, String name, DoublePredicate wrong) {
        Column column = table.column(name);
        return IntStream.range(0, table.rows())
                .filter(row -> wrong.test(column.value(row)))
                .findFirst();
    }
}
