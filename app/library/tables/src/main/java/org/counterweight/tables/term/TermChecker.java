package org.counterweight.tables.term;

import java.util.List;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.tables.column.ColumnChecks;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.parts.Parts;

/** Refuses a term that does not suit a table, for reasons that no single part can see. */
record TermChecker(Parts table, ColumnChecks columns, String text, boolean needsLevels) {
    private static final int SUGGESTED_LEVELS = 1000;

    TermChecker(Parts table, ColumnChecks columns, String text) {
        this(table, columns, text, true);
    }

    void check(Term term) {
        if (term instanceof Term.Text) {
            throw new InputException("In " + Phrases.quote(text)
                    + ", quoted text can only be compared with == or !=. Put a column's name in `backticks`.");
        }
        if (!(term instanceof Term.Call call)) {
            return;
        }
        List<Term> arguments = call.arguments();
        if (call.level().isPresent()) {
            checkLabels(arguments.get(0));
            requireLevel(arguments.get(0), call.level().get());
        } else if (call.function().equals("factor")) {
            checkLabels(arguments.get(0));
        } else if (call.function().matches("missing|lag")
                || isCategorical(call)
                || new TermEvaluator(table.shape(), text).comparesLabels(call)) {
            arguments.forEach(this::check);
        } else {
            arguments.forEach(this::requireNumbers);
            if (call.function().equals("-")
                    && arguments.get(1) instanceof Term.Date
                    && !new TermEvaluator(table.shape(), text).isDate(arguments.get(0))) {
                throw new InputException(Phrases.quote(TermWriter.operand(arguments.get(0)))
                        + " must be dates here, but holds plain numbers. Write them as in 2020-02-01.");
            }
            if (call.isComparison()) {
                requireComparable(call);
            }
        }
    }

    /** Checks a term that only tells rows apart. */
    void checkLabels(Term term) {
        term.crossed().forEach(this::check);
    }

    private void requireComparable(Term.Call call) {
        TermEvaluator evaluator = new TermEvaluator(table.shape(), text);
        int other = evaluator.isDate(call.arguments().get(0)) ? 1 : 0;
        if (evaluator.isDate(call.arguments().get(0))
                == evaluator.isDate(call.arguments().get(1))) {
            return;
        }
        // A year, or a date without its hyphens, is never meant as a serial number.
        if (Double.isNaN(evaluator.serialDate(call, other))
                || (call.arguments().get(other) instanceof Term.Literal number
                        && Phrases.number(number.value()).matches("(19|20)[0-9]{2}([01][0-9][0-3][0-9])?"))) {
            throw new InputException(Phrases.quote(text)
                    + " compares a date with a number. Write a date as 2020-02-01; a column of dates must have"
                    + " that form too, or be marked as dates in its file.");
        }
    }

    boolean isCategorical(Term term) {
        if (term instanceof Term.Name name) {
            columns.requireCategories(name.column());
        } else if (term instanceof Term.Call call && call.function().equals(":")) {
            return call.arguments().stream().allMatch(this::isCategorical);
        }
        return new TermEvaluator(table.shape(), text).isCategorical(term);
    }

    void requireNumbers(Term term) {
        if (term instanceof Term.Name name) {
            if (!columns.isLogical(name.column())) {
                columns.requireNumbers(name.column(), "The term " + Phrases.quote(text));
            }
        } else if (isCategorical(term)) {
            throw new InputException("The term " + Phrases.quote(text)
                    + " computes on categories. Cross them with ':' and one other term, or compare them with ==.");
        }
        check(term);
    }

    /** Returns the levels of a term that has been checked; see {@link Levels#tally}. */
    List<Levels.Level> levels(Term term, int limit) {
        return Levels.of(table.map(TermEvaluator.change(text, term)), text, limit);
    }

    private void requireLevel(Term term, String level) {
        if (needsLevels && levels(Term.Call.is(term, level), 2).stream().noneMatch(found -> found.value() == 1)) {
            throw new InputException("In " + Phrases.quote(text) + ", no row has the value " + Phrases.quote(level)
                    + ". "
                    + Phrases.suggestion(
                            level,
                            levels(new Term.Call("factor", List.of(term)), SUGGESTED_LEVELS).stream()
                                    .map(Levels.Level::label)
                                    .toList()));
        }
    }
}
