package org.counterweight.engine;

import java.util.List;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.engine.parts.Parts;

/** Refuses a term that does not suit a table, for reasons that no single part can see. */
record TermChecker(Parts table, ColumnChecks columns, String text) {
    private static final int SUGGESTED_LEVELS = 1000;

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
            check(arguments.get(0));
            requireLevel(arguments.get(0), call.level().get());
        } else if (call.function().equals("missing") || isCategorical(call)) {
            arguments.forEach(this::check);
        } else {
            arguments.forEach(this::requireNumbers);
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
            columns.requireNumbers(name.column(), "The term " + Phrases.quote(text));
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
        if (levels(Term.Call.is(term, level), 2).stream().noneMatch(found -> found.value() == 1)) {
            throw new InputException(
                    "In " + Phrases.quote(text) + ", no row has the value " + Phrases.quote(level) + ". "
                            + Phrases.suggestion(
                                    level,
                                    levels(term, SUGGESTED_LEVELS).stream()
                                            .map(Levels.Level::label)
                                            .toList()));
        }
    }
}
