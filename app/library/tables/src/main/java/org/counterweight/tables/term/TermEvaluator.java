package org.counterweight.tables.term;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.cells.Dates;
import org.counterweight.cells.Recoding;
import org.counterweight.cells.Spellings;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.internal.ColumnWriter;
import org.counterweight.tables.column.Levels;
import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Part;

/** Computes the column of a term that has been checked, in a part all of whose rows count. A missing argument gives a missing value, and the last part is told of each row where it is undefined. */
record TermEvaluator(Part part, String text, IntConsumer undefined) {
    static final String IN_THE_SAMPLE = "Shift its argument, or leave such rows out with --where.";

    /** An undefined value is an error. */
    TermEvaluator(Part part, String text) {
        this(part, text, IN_THE_SAMPLE);
    }

    TermEvaluator(Part part, String text, String remedy) {
        this(part, text, row -> {
            throw new InputException("The term " + Phrases.quote(text) + " is undefined or infinite on "
                    + part.place(part.number(row)) + ". " + remedy);
        });
    }

    private static final Map<String, DoubleUnaryOperator> UNARY = Map.of(
            "log",
            StrictMath::log,
            "exp",
            StrictMath::exp,
            "sqrt",
            Math::sqrt,
            "abs",
            Math::abs,
            "negate",
            x -> -x,
            "!",
            x -> x == 0 ? 1 : 0,
            "I",
            x -> x);

    /** Returns the change that leaves one column: the term's, named as it was written. */
    static Change change(String text, Term term) {
        return part -> part.withColumns(Map.of(text, new TermEvaluator(part, text).evaluate(term)));
    }

    Column evaluate(Term term) {
        if (term instanceof Term.Name name) {
            return part.column(name.column());
        }
        if (term instanceof Term.Literal number) {
            return column(row -> number.value());
        }
        if (term instanceof Term.Date date) {
            return column(row -> date.days()).asDates();
        }
        Term.Call call = (Term.Call) term;
        String function = call.function();
        List<Term> arguments = call.arguments();
        if (function.equals("factor")) {
            return categories(arguments.get(0).crossed());
        }
        if (function.equals("lag")) {
            return Lags.in(part, call, text);
        }
        if (function.equals("missing")) {
            Column x = evaluate(arguments.get(0));
            return column(row -> Double.isNaN(x.value(row)) ? 1 : 0);
        }
        if (arguments.size() == 1) {
            Column x = numbers(arguments.get(0));
            DoubleUnaryOperator operator = Objects.requireNonNull(UNARY.get(function));
            return column(row ->
                    Double.isNaN(x.value(row)) ? Double.NaN : defined(operator.applyAsDouble(x.value(row)), row));
        }
        if (call.level().isPresent()) {
            return matches(labels(arguments.get(0)), call.level().get(), function.equals("=="));
        }
        if (comparesLabels(call)) {
            Column left = labels(arguments.get(0));
            Column right = labels(arguments.get(1));
            Map<List<Double>, Boolean> same = new HashMap<>();
            return column(row -> Double.isNaN(left.value(row)) || Double.isNaN(right.value(row))
                    ? Double.NaN
                    : same.computeIfAbsent(
                                            List.of(left.value(row), right.value(row)),
                                            pair -> isSame(left.label(pair.get(0)), right.label(pair.get(1))))
                                    == function.equals("==")
                            ? 1
                            : 0);
        }
        if (function.equals(":") && arguments.stream().allMatch(this::isCategorical)) {
            return categories(arguments);
        }
        Column a = operand(call, 0);
        Column b = operand(call, 1);
        Column.Numbers values = column(row -> combine(function, a.value(row), b.value(row), row));
        return isDate(term) ? values.asDates() : values;
    }

    /** Returns a term that is computed on. The only text that gets here is true and false. */
    Column numbers(Term term) {
        Column column = evaluate(term);
        return column instanceof Column.Text logicals ? Recoding.logicals(logicals) : column;
    }

    /** A number that is compared with dates is one of their file's own serial numbers. */
    private Column operand(Term.Call call, int side) {
        double date = serialDate(call, side);
        return Double.isNaN(date) ? numbers(call.arguments().get(side)) : column(row -> date);
    }

    /** Returns the date that one side of a comparison is as a serial number of the other side's column, or NaN. */
    double serialDate(Term.Call call, int side) {
        return call.isComparison()
                        && call.arguments().get(side) instanceof Term.Literal number
                        && call.arguments().get(1 - side) instanceof Term.Name name
                        && part.column(name.column()) instanceof Column.Numbers dates
                ? dates.dateOfSerial(number.value())
                : Double.NaN;
    }

    /** Returns whether a term is a date, or so many days before or after one. */
    boolean isDate(Term term) {
        if (term instanceof Term.Call call) {
            return call.function().matches("[-+I]")
                    && call.arguments().stream().filter(this::isDate).count() == 1
                    && (call.function().equals("+") || isDate(call.arguments().get(0)));
        }
        return term instanceof Term.Date
                || (term instanceof Term.Name name
                        && part.column(name.column()) instanceof Column.Numbers numbers
                        && numbers.isDates());
    }

    /** Returns a term that only tells rows apart: a column as its file spells it, or the combinations of several. */
    Column labels(Term term) {
        return term.crossed().size() > 1 ? categories(term.crossed()) : Levels.spelled(evaluate(term));
    }

    boolean comparesLabels(Term.Call call) {
        return call.function().matches("[=!]=") && call.arguments().stream().allMatch(this::isCategorical);
    }

    boolean isCategorical(Term term) {
        if (term instanceof Term.Call call) {
            return call.function().equals("factor")
                    || (call.function().equals("lag")
                            && isCategorical(call.arguments().get(0)))
                    || (call.function().equals(":") && call.arguments().stream().allMatch(this::isCategorical));
        }
        return term instanceof Term.Name name && part.column(name.column()) instanceof Column.Text;
    }

    private double combine(String operator, double a, double b, int row) {
        // One side can settle these, whatever the other would have been.
        if (operator.equals("&") && (a == 0 || b == 0)) {
            return 0;
        }
        if (operator.equals("|") && (Math.abs(a) > 0 || Math.abs(b) > 0)) {
            return 1;
        }
        if (Double.isNaN(a) || Double.isNaN(b)) {
            return Double.NaN;
        }
        return defined(
                switch (operator) {
                    case "+" -> a + b;
                    case "-" -> a - b;
                    case "*", ":" -> a * b;
                    case "/" -> a / b;
                    case "max" -> Math.max(a, b);
                    case "min" -> Math.min(a, b);
                    case "^" -> StrictMath.pow(a, b);
                    case "<" -> a < b ? 1 : 0;
                    case "<=" -> a <= b ? 1 : 0;
                    case ">" -> a > b ? 1 : 0;
                    case ">=" -> a >= b ? 1 : 0;
                    case "==" -> a == b ? 1 : 0;
                    case "!=" -> a != b ? 1 : 0;
                    default -> operator.equals("&") ? 1 : 0;
                },
                row);
    }

    private double defined(double value, int row) {
        if (Double.isFinite(value)) {
            return value;
        }
        undefined.accept(row);
        return Double.NaN;
    }

    private Column matches(Column x, String level, boolean equal) {
        Map<Double, Boolean> same = new HashMap<>();
        return column(row -> Double.isNaN(x.value(row))
                ? Double.NaN
                : same.computeIfAbsent(x.value(row), value -> isSame(x.label(value), level)) == equal ? 1 : 0);
    }

    /** Each format has its own way to write a logical value or a date. */
    static boolean isSame(String label, String level) {
        return Spellings.composed(label).equals(Spellings.composed(level))
                || (Spellings.logical(label) == Spellings.logical(level) && label.length() + level.length() > 2)
                || Dates.parse(label) == Dates.parse(level);
    }

    /** Returns the text column with a level for each combination of the terms' labels. */
    private Column.Text categories(List<Term> terms) {
        List<Column> columns = terms.stream().map(this::labels).toList();
        if (columns.size() == 1 && columns.get(0) instanceof Column.Text text) {
            return text.withNumbers(
                    text.levels().stream().mapToDouble(Spellings::plainNumber).toArray());
        }
        Map<List<Double>, Integer> known = new HashMap<>();
        Map<String, Integer> levels = new LinkedHashMap<>();
        ColumnWriter codes = ColumnWriter.like(columns.get(0), part.rows().length, row -> {
            List<Double> values =
                    columns.stream().map(column -> column.value(row)).toList();
            return values.contains(Double.NaN)
                    ? Double.NaN
                    : known.computeIfAbsent(
                            values, key -> levels.computeIfAbsent(combination(columns, key), label -> levels.size()));
        });
        return codes.text(List.copyOf(levels.keySet()));
    }

    /** A label with the joining sign in it is quoted, so that no two combinations read alike. */
    private static String combination(List<Column> columns, List<Double> values) {
        return IntStream.range(0, values.size())
                .mapToObj(j -> columns.get(j).label(values.get(j)))
                .map(label -> values.size() > 1 && label.contains(" & ") ? '"' + label + '"' : label)
                .collect(Collectors.joining(" & "));
    }

    private Column.Numbers column(IntToDoubleFunction value) {
        return ColumnWriter.like(part.column(part.names().get(0)), part.rows().length, value)
                .numbers();
    }
}
