package org.counterweight.tables.term;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.tables.column.ColumnChecks;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.parts.Parts;

/** Evaluates terms that were written for one table on another, or on part of it. */
public final class Evaluation {
    private Evaluation() {}

    /** Returns one term's column in another table, which need not have every level that the term names. Labels are as the file spells them. A row where it is undefined is told of, and missing. */
    public static Column column(Table other, String text, boolean labels, IntConsumer undefined) {
        Parts parts = Parts.of(other);
        Term term = new Names(other.names()).parse(text);
        new TermChecker(parts, new ColumnChecks(parts), text, false).check(term);
        Column column = new TermEvaluator(parts.shape(), text, undefined).evaluate(term);
        return labels ? Levels.spelled(column) : column;
    }

    /** Returns another table with a column for each of some terms. */
    public static Parts columns(Parts other, List<String> terms) {
        TermColumns columns = new TermColumns(other, new Names(other.shape().names()));
        columns.expand(terms, name -> false);
        return other.map(columns.change());
    }

    /** For a condition on one column, returns its name and a few of the values at which the condition is false. */
    public static List<String> excluded(Parts rows, Term term, String text) {
        List<String> used = term.columns().distinct().toList();
        if (!(term instanceof Term.Call) || used.size() != 1) {
            return List.of();
        }
        String name = used.get(0);
        Parts unmet = rows.map(part -> {
            Column met = new TermEvaluator(part, text).evaluate(term);
            return part.withRows(Arrays.stream(part.rows())
                    .filter(row -> met.value(row) == 0)
                    .toArray());
        });
        return Stream.concat(
                        Stream.of(name), Levels.of(unmet, name, 10).stream().map(Levels.Level::label))
                .toList();
    }
}
