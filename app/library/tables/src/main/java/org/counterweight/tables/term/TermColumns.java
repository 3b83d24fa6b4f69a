package org.counterweight.tables.term;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.counterweight.cells.Periods;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.internal.Compact;
import org.counterweight.tables.column.ColumnChecks;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Parts;

/** Collects the columns that an analysis's terms stand for, checking each term as it comes. */
public final class TermColumns {
    /** Each slope is a column of its own. */
    private static final int MOST_SLOPES = 500;

    private static final String NEVER = "(?i)0|never|none|inf(inity)?";

    private final Parts table;
    private boolean sweepsSlopes;
    private final Names names;
    private final ColumnChecks checks;
    private final Map<String, Written> columns = new LinkedHashMap<>();
    private final Map<String, Term> labels = new LinkedHashMap<>();

    private final Map<String, Periods> periods = new HashMap<>();

    /** A term, and what the user wrote for it. */
    private record Written(Term term, String text) implements Serializable {}

    public TermColumns(Parts table, Names names) {
        this.table = table;
        this.names = names;
        checks = new ColumnChecks(table);
    }

    /** Returns the name of the column with the number that a swept slope's levels multiply. The levels have the term's own name. */
    public static String numberOf(String slope) {
        return slope + " (its number)";
    }

    /** Has a large category's slopes stay two columns, for an estimator to sweep out. */
    public void sweepSlopes() {
        sweepsSlopes = true;
    }

    /** Adds a term that is one column. */
    public void add(String text) {
        Term term = names.parse(text);
        new TermChecker(table, checks, text).check(term);
        columns.put(text, new Written(term, text));
    }

    /**
     * Has some terms that were added counted in the same periods. That is done before any row is lost, so a period with no usable row keeps its place. In all
     * but the first, a value that says "never" becomes missing. A zero among plain numbers is left for the model to judge.
     */
    public void countPeriods(List<String> texts) {
        List<Levels.Level> levels = new ArrayList<>();
        List<Column> shapes = new ArrayList<>();
        for (String text : texts) {
            Parts own = table.map(TermEvaluator.change(text, names.parse(text)));
            List<Levels.Level> found = Levels.of(own, text, Levels.MOST);
            if (found.size() > Levels.MOST) {
                return;
            }
            found.stream()
                    .filter(level -> Double.isFinite(level.value())
                            && (shapes.isEmpty() || !level.label().matches(NEVER)))
                    .forEach(levels::add);
            shapes.add(own.shape().column(text));
            if (shapes.get(shapes.size() - 1) instanceof Column.Text
                    && !levels.isEmpty()
                    && Periods.ofText(spelled(levels)).isEmpty()) {
                throw notPeriods(text, levels);
            }
        }
        if (levels.isEmpty()) {
            return;
        }
        Map<String, Double> values = new LinkedHashMap<>();
        levels.forEach(level -> values.putIfAbsent(level.label(), level.value()));
        Optional<Periods> counted = shapes.get(0) instanceof Column.Numbers numbers
                        && shapes.stream().allMatch(Column.Numbers.class::isInstance)
                ? Periods.ofValues(
                        spelled(levels),
                        values.values().stream()
                                .mapToDouble(Double::doubleValue)
                                .toArray(),
                        numbers.isDates())
                : Optional.of(Periods.ofText(spelled(levels))
                        .orElseThrow(() -> notPeriods(texts.get(texts.size() - 1), levels)));
        counted.ifPresent(own -> periods.put(texts.get(0), own));
        values.put("0", 0.0);
        texts.stream().skip(1).forEach(text -> periods.put(text, counted.orElse(new Periods(values))));
    }

    private static List<String> spelled(List<Levels.Level> levels) {
        return levels.stream().map(Levels.Level::label).distinct().toList();
    }

    private InputException notPeriods(String text, List<Levels.Level> levels) {
        Optional<Levels.Level> odd = levels.stream()
                .filter(level -> !Periods.isName(level.label()) && !Levels.isNumber(level.label()))
                .min(Comparator.comparingLong(Levels.Level::firstRow));
        return new InputException(
                Phrases.quote(text)
                        + odd.map(level -> " has " + Phrases.quote(level.label()) + " on "
                                        + table.shape().place(level.firstRow()) + ", which is not a time")
                                .orElse(" has times of several kinds, among "
                                        + Phrases.list(levels.stream()
                                                .map(Levels.Level::label)
                                                .toList()))
                        + ". Write them all as numbers, as dates such as 2020-03-20, or as periods such as 2020-03, 2020Q1 or 2020W12.");
    }

    /** Adds a term that only tells rows apart. */
    public void addLabels(String text) {
        Term term = names.parse(text);
        new TermChecker(table, checks, text).checkLabels(term);
        labels.put(text, term);
    }

    /** Adds terms that may be several columns each, and returns the columns' names. A family leaves out those that are taken. */
    public List<String> expand(List<String> terms, Predicate<String> taken) {
        List<String> written = new ArrayList<>();
        for (String text : terms) {
            if (text.equals(Term.CONSTANT) && names.find(text).isEmpty()) {
                written.add(text);
            } else {
                expand(text, taken).forEach((name, term) -> {
                    columns.put(name, new Written(term, text));
                    written.add(name);
                });
            }
        }
        return written;
    }

    private Map<String, Term> expand(String text, Predicate<String> taken) {
        Optional<List<String>> family = names.family(text);
        if (family.isPresent()) {
            Map<String, Term> members = new LinkedHashMap<>();
            family.get().stream()
                    .filter(taken.negate())
                    .forEach(name -> members.put(name.contains(",") ? "`" + name + "`" : name, new Term.Name(name)));
            return members;
        }
        Term term = names.parse(text);
        TermChecker checker = new TermChecker(table, checks, text);
        if (term instanceof Term.Call call
                && call.function().equals(":")
                && call.arguments().stream().filter(checker::isCategorical).count() == 1) {
            int side = checker.isCategorical(call.arguments().get(0)) ? 0 : 1;
            return slopes(checker, call.arguments().get(side), call.arguments().get(1 - side));
        }
        checker.check(term);
        return Map.of(text, term);
    }

    /** Categories times a number give a slope for each level. */
    private Map<String, Term> slopes(TermChecker checker, Term categories, Term number) {
        checker.check(categories);
        checker.requireNumbers(number);
        List<Levels.Level> levels = checker.levels(categories, MOST_SLOPES);
        if (sweepsSlopes && levels.size() > Compact.LARGE + 1) {
            return new TreeMap<>(Map.of(
                    checker.text(), new Term.Call("factor", List.of(categories)), numberOf(checker.text()), number));
        }
        if (levels.size() > MOST_SLOPES) {
            throw new InputException(
                    "The term " + Phrases.quote(checker.text()) + " asks for more than " + MOST_SLOPES
                            + " slopes, which is the limit. Cross a column with fewer values, or name --estimator regression or 2sls, which sweep slopes out.");
        }
        Map<String, Term> slopes = new LinkedHashMap<>();
        for (Levels.Level level : levels) {
            String name = checker.text() + "[" + level.label().replace(',', ';') + "]";
            while (slopes.containsKey(name)) {
                name += "_";
            }
            slopes.put(name, CrossedLevels.slope(categories, level.label(), number));
        }
        return slopes;
    }

    /** Returns what makes some of these columns in another table, which need not have every level that they name. */
    public UnaryOperator<Parts> coding(List<String> wanted) {
        return other -> {
            Names theirs = new Names(other.shape().names());
            TermColumns made = new TermColumns(other, theirs);
            for (String name : wanted) {
                Optional.ofNullable(columns.get(name)).ifPresent(written -> {
                    Term term = written.term.renamed(theirs::require);
                    new TermChecker(other, made.checks, written.text, false).check(term);
                    made.columns.put(name, new Written(term, written.text));
                });
            }
            Map<String, Term> terms = new LinkedHashMap<>();
            made.columns.forEach((name, written) -> terms.put(name, written.term));
            CrossedLevels.among(terms).forEach(crossed -> crossed.requireKnown(other));
            return other.map(made.change("Shift its argument, or remove that row."));
        };
    }

    /** Returns the change that puts these columns in the place of a part's own. */
    public Change change() {
        return change(TermEvaluator.IN_THE_SAMPLE);
    }

    private Change change(String remedy) {
        Map<String, Written> terms = new LinkedHashMap<>(columns);
        Map<String, Term> labelTerms = new LinkedHashMap<>(labels);
        Map<String, Periods> counted = new HashMap<>(periods);
        return part -> {
            Map<String, Column> values = new LinkedHashMap<>();
            terms.forEach((name, written) ->
                    values.put(name, new TermEvaluator(part, written.text, remedy).evaluate(written.term)));
            counted.forEach((name, own) -> values.computeIfPresent(name, (same, column) -> own.of(column)));
            // A term that also serves as numbers has its labels as their spelling.
            labelTerms.forEach((text, term) -> values.merge(
                    text,
                    new TermEvaluator(part, text).labels(term),
                    (value, label) -> value instanceof Column.Numbers numbers && label instanceof Column.Text spelling
                            ? numbers.withSpelling(spelling)
                            : value));
            return part.withColumns(values);
        };
    }

    /** Returns how each column is written as a number or a category inside a larger term. A date is then its days since 1970. */
    public Map<String, String> operands() {
        Map<String, String> operands = new HashMap<>();
        columns.forEach((name, written) -> operands.put(
                name,
                TermWriter.operand(
                        new TermEvaluator(table.shape(), written.text).isDate(written.term)
                                ? new Term.Call("-", List.of(written.term, new Term.Date(0)))
                                : written.term)));
        return operands;
    }
}
