package org.counterweight.engine;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.ColumnWriter;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.engine.parts.Change;
import org.counterweight.engine.parts.Part;

/** Computes the column of a term that has been checked, in a part all of whose rows count. A missing argument gives a missing value, and an undefined one is an error. */
record TermEvaluator(Part part, String text) {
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
        Term.Call call = (Term.Call) term;
        String function = call.function();
        List<Term> arguments = call.arguments();
        if (function.equals("factor")) {
            return categories(List.of(evaluate(arguments.get(0))));
        }
        if (function.equals("missing")) {
            Column x = evaluate(arguments.get(0));
            return column(row -> Double.isNaN(x.value(row)) ? 1 : 0);
        }
        if (arguments.size() == 1) {
            Column x = evaluate(arguments.get(0));
            DoubleUnaryOperator operator = Objects.requireNonNull(UNARY.get(function));
            return column(row ->
                    Double.isNaN(x.value(row)) ? Double.NaN : defined(operator.applyAsDouble(x.value(row)), row));
        }
        if (call.level().isPresent()) {
            return matches(evaluate(arguments.get(0)), call.level().get(), function.equals("=="));
        }
        if (function.equals(":") && arguments.stream().allMatch(this::isCategorical)) {
            return categories(arguments.stream().map(this::evaluate).toList());
        }
        Column a = evaluate(arguments.get(0));
        Column b = evaluate(arguments.get(1));
        return column(row -> combine(function, a.value(row), b.value(row), row));
    }

    boolean isCategorical(Term term) {
        if (term instanceof Term.Call call) {
            return call.function().equals("factor")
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
        if (!Double.isFinite(value)) {
            throw new InputException("The term " + Phrases.quote(text) + " is undefined or infinite on "
                    + part.place(part.number(row)) + ". Shift its argument, or leave such rows out with --where.");
        }
        return value;
    }

    private Column matches(Column x, String level, boolean equal) {
        Map<Double, Boolean> same = new HashMap<>();
        return column(row -> Double.isNaN(x.value(row))
                ? Double.NaN
                : same.computeIfAbsent(x.value(row), value -> x.label(value).equals(level)) == equal ? 1 : 0);
    }

    /** Returns the text column with a level for each combination of values. */
    private Column categories(List<Column> columns) {
        Map<List<Double>, String> labels = new HashMap<>();
        return Column.of(IntStream.range(0, part.rows().length)
                .mapToObj(
                        row -> columns.stream().map(column -> column.value(row)).toList())
                .map(values -> values.contains(Double.NaN)
                        ? null
                        : labels.computeIfAbsent(
                                values,
                                key -> IntStream.range(0, key.size())
                                        .mapToObj(j -> columns.get(j).label(key.get(j)))
                                        .collect(Collectors.joining(" & "))))
                .toArray(String[]::new));
    }

    private Column column(IntToDoubleFunction value) {
        return ColumnWriter.like(part.column(part.names().get(0)), part.rows().length, value)
                .numbers();
    }
}
