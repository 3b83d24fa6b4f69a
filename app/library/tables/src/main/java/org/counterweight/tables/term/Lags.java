package org.counterweight.tables.term;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.algebra.Numbering;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.internal.ColumnWriter;
import org.counterweight.tables.column.ColumnChecks;
import org.counterweight.tables.column.Pipeline;
import org.counterweight.tables.parts.Part;
import org.counterweight.tables.parts.Parts;

/**
 * Gives a long table a column for each {@code lag(x)} in some terms: x in the unit's row of the period before. In the table's first period that is 0, or
 * for text the level {@code none}. It is missing where the unit has no such row.
 */
public final class Lags {
    private static final String PREFIX = "\0lagged ";
    private static final String NONE = "none";
    private static final long MOST_CELLS = 100_000_000;
    /** What stands for the position of an earlier row in the first period, and where the unit has none. */
    private static final int FIRST = -2;

    private static final int ABSENT = -1;

    private Lags() {}

    static boolean isLag(String column) {
        return column.startsWith(PREFIX);
    }

    static Column in(Part part, Term.Call lag, String text) {
        if (!part.names().contains(PREFIX + TermWriter.operand(lag))) {
            throw new InputException(
                    "The term " + Phrases.quote(text)
                            + " reaches back a period, which only the table of the analysis can. Make it a column of both tables.");
        }
        return part.column(PREFIX + TermWriter.operand(lag));
    }

    /** Returns the lags within a term, the innermost first. */
    private static Stream<Term.Call> within(Term term) {
        return term instanceof Term.Call call
                ? Stream.concat(
                        call.arguments().stream().flatMap(Lags::within),
                        Stream.of(call).filter(own -> own.function().equals("lag")))
                : Stream.empty();
    }

    /**
     * Adds those columns, before any row is left out.
     *
     * @param panel the columns of the unit and of the time, if the call has them
     */
    public static Pipeline add(Pipeline source, Names names, List<String> terms, List<String> panel) {
        List<Term.Call> lags = terms.stream()
                .filter(text -> text.contains("lag") && names.family(text).isEmpty())
                .map(names::parse)
                .flatMap(Lags::within)
                .distinct()
                .toList();
        if (lags.isEmpty()) {
            return source;
        }
        if (panel.size() < 2 || !source.parts().isLocal()) {
            throw new InputException(
                    Phrases.quote(TermWriter.operand(lags.get(0)))
                            + " needs a long table, with --unit and --time, and does not run on Spark. Give those, or make it a column.");
        }
        int[] earlier = earlier(source.parts(), names, panel.get(0), panel.get(1));
        Pipeline lagged = source;
        for (Term.Call lag : lags) {
            String text = TermWriter.operand(lag);
            new TermChecker(lagged.parts(), new ColumnChecks(lagged.parts()), text).check(lag);
            lagged = lagged.then(part -> part.with(
                    PREFIX + text,
                    shifted(
                            new TermEvaluator(part, text)
                                    .evaluate(lag.arguments().get(0)),
                            earlier)));
        }
        return lagged;
    }

    private static int[] earlier(Parts source, Names names, String unit, String time) {
        TermColumns columns = new TermColumns(source, names);
        columns.add(time);
        columns.countPeriods(List.of(time));
        columns.addLabels(unit);
        Part part = source.map(columns.change()).shape();
        Column units = part.column(unit);
        Column times = part.column(time);
        Numbering found = new Numbering();
        Numbering known = new Numbering();
        int[] placed = IntStream.range(0, times.size())
                .filter(row -> !Double.isNaN(units.value(row) + times.value(row)))
                .toArray();
        for (int row : placed) {
            found.of(times.value(row) + 0.0);
            known.of(units.value(row));
        }
        double[] periods = Arrays.stream(found.values()).sorted().toArray();
        if ((long) periods.length * known.count() > MOST_CELLS) {
            throw new InputException(
                    Phrases.count(known.count(), "unit") + " by " + Phrases.count(periods.length, "time")
                            + " are too many for lag(). Round the times to periods that the units share.");
        }
        IntUnaryOperator cell = row ->
                known.of(units.value(row)) * periods.length + Arrays.binarySearch(periods, times.value(row) + 0.0);
        int[] rows = new int[periods.length * known.count()];
        Arrays.fill(rows, ABSENT);
        for (int row : placed) {
            int own = cell.applyAsInt(row);
            if (rows[own] != ABSENT) {
                throw new InputException(
                        "The unit with " + unit + " = " + units.label(units.value(row)) + " has a second row for "
                                + time + " = " + times.label(times.value(row)) + ", on " + part.place(part.number(row))
                                + ", so lag() cannot tell which came before the next. Keep one row for each unit and time.");
            }
            rows[own] = row;
        }
        int[] earlier = new int[times.size()];
        Arrays.fill(earlier, ABSENT);
        for (int row : placed) {
            int own = cell.applyAsInt(row);
            earlier[row] = own % periods.length == 0 ? FIRST : rows[own - 1];
        }
        return earlier;
    }

    private static Column shifted(Column column, int[] earlier) {
        List<String> levels = column instanceof Column.Text text
                ? Stream.concat(text.levels().stream(), Stream.of(NONE))
                        .distinct()
                        .toList()
                : List.of();
        double start = Math.max(0, levels.indexOf(NONE));
        ColumnWriter values = ColumnWriter.like(
                column,
                earlier.length,
                row -> earlier[row] == FIRST
                        ? start
                        : earlier[row] == ABSENT ? Double.NaN : column.value(earlier[row]));
        return column instanceof Column.Numbers numbers
                ? values.numbers().withLabels(numbers.labels())
                : values.text(levels);
    }
}
