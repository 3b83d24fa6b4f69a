package org.counterweight.tables.term;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.counterweight.cells.Recoding;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.tables.column.ColumnChecks;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.column.Pipeline;

/** Keeps the rows that meet {@code --where}. */
public final class Condition {
    private Condition() {}

    /** Returns those rows, with the named columns alone. */
    public static Pipeline apply(Pipeline source, Names names, String text, List<String> needed) {
        ColumnChecks before = new ColumnChecks(source.parts());
        Term written = names.parse(text);
        Term term = written instanceof Term.Name name && before.isLogical(name.column())
                ? new Term.Call("I", List.of(written))
                : written;
        TermChecker checker = new TermChecker(source.parts(), before, text);
        checker.check(term);
        List<Double> values =
                checker.levels(term, 2).stream().map(Levels.Level::value).toList();
        if (new TermEvaluator(source.parts().shape(), text).isCategorical(term)
                || !List.of(0.0, 1.0).containsAll(values)) {
            throw new InputException(
                    "--where " + Phrases.quote(text) + " is not a condition. Compare something, as in 'age>=25'.");
        }
        if (!values.contains(1.0)) {
            throw new InputException("No row meets --where " + Phrases.quote(text) + ". Loosen the condition.");
        }
        Pipeline kept = source.then(part -> {
            Column met = new TermEvaluator(part, text).evaluate(term);
            return part.select(
                            Stream.concat(needed.stream(), part.names().stream().filter(Lags::isLag))
                                    .toList())
                    .withRows(Arrays.stream(part.rows())
                            .filter(row -> met.value(row) == 1)
                            .toArray())
                    .compacted();
        });
        // A column that was text only because of the rows left out becomes numbers.
        List<String> numeric = new ArrayList<>(before.withWords(needed));
        numeric.removeAll(new ColumnChecks(kept.parts()).withWords(numeric));
        for (String name : numeric) {
            kept = kept.then(part -> part.with(name, parsed((Column.Text) part.column(name))));
        }
        return kept;
    }

    private static Column parsed(Column.Text text) {
        return Recoding.numbers(text).withSpelling(text);
    }
}
