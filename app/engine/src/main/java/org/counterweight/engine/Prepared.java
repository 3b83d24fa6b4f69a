package org.counterweight.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.ColumnWriter;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Role;
import org.counterweight.core.Table;

/**
 * A table with a column for each of an analysis's terms, on the rows that meet its condition.
 *
 * @param analysis the analysis with its families and crossed terms written out
 * @param sourceRows the number of rows before the condition
 * @param sourceRow gives the row that each of these was
 */
record Prepared(Table table, Analysis analysis, int sourceRows, IntUnaryOperator sourceRow) {
    static Prepared of(Table source, Analysis analysis, List<Plan> plans) {
        Analysis.State call = analysis.state();
        Names names = new Names(source.names());
        if (source.rows() == 0 && !names.all().isEmpty()) {
            throw new InputException("The table has a header but no rows. Check that the file is whole.");
        }
        int[] kept = call.where == null ? null : rowsWhere(source, names, call.where);
        Table rows = kept == null ? source : select(source, kept);
        List<String> singles = Stream.of(
                        Stream.of(call.outcome, call.treatment),
                        call.columns(Role.INSTRUMENT).stream(),
                        Stream.ofNullable(call.weights),
                        plans.get(0).labelColumns().stream())
                .flatMap(some -> some)
                .toList();
        Map<String, Column> columns = new LinkedHashMap<>();
        singles.forEach(term -> columns.put(term, new TermEvaluator(rows, term).evaluate(names.parse(term))));

        // A family leaves out the columns that are named for another part.
        Set<String> spoken = Stream.concat(
                        singles.stream(), call.roles.values().stream().flatMap(List::stream))
                .flatMap(term -> names.find(term).stream())
                .collect(Collectors.toSet());
        Set<String> reserved =
                singles.stream().flatMap(term -> names.parse(term).columns()).collect(Collectors.toSet());
        Analysis expanded = analysis;
        for (Map.Entry<Role, List<String>> role : call.roles.entrySet()) {
            if (role.getKey() != Role.INSTRUMENT) {
                expanded = expanded.withRole(
                        role.getKey(),
                        expand(
                                role.getValue(),
                                rows,
                                names,
                                name -> spoken.contains(name) || reserved.contains(name),
                                columns));
            }
        }
        Map<String, List<String>> lists = new LinkedHashMap<>();
        plans.forEach(plan -> lists.putAll(plan.lists()));
        for (Map.Entry<String, List<String>> list : lists.entrySet()) {
            expanded = expanded.withOption(
                    list.getKey(), String.join(",", expand(list.getValue(), rows, names, reserved::contains, columns)));
        }
        Table table = source.warnings().stream()
                .reduce(Table.empty().withPlaces(rows::place), Table::withWarning, (first, second) -> second);
        for (Map.Entry<String, Column> column : columns.entrySet()) {
            table = table.with(column.getKey(), column.getValue());
        }
        return new Prepared(table, expanded, source.rows(), kept == null ? row -> row : row -> kept[row]);
    }

    private static List<String> expand(
            List<String> terms, Table rows, Names names, Predicate<String> taken, Map<String, Column> columns) {
        List<String> written = new ArrayList<>();
        BiConsumer<String, Column> add = (name, column) -> {
            columns.put(name, column);
            written.add(name);
        };
        for (String text : terms) {
            Optional<List<String>> family = names.family(text);
            TermEvaluator evaluator = new TermEvaluator(rows, text);
            if (text.equals(CovariateCoding.CONSTANT) && names.find(text).isEmpty()) {
                written.add(text);
            } else if (family.isPresent()) {
                family.get().stream()
                        .filter(taken.negate())
                        .forEach(name -> add.accept(name.contains(",") ? "`" + name + "`" : name, rows.column(name)));
            } else if (names.parse(text) instanceof Term.Call call
                    && call.function().equals(":")
                    && call.arguments().stream()
                                    .filter(evaluator::isCategorical)
                                    .count()
                            == 1) {
                // Categories times a number give a slope for each level.
                int side = evaluator.isCategorical(call.arguments().get(0)) ? 0 : 1;
                for (Levels.Level level : Levels.of(
                        evaluator.evaluate(call.arguments().get(side)),
                        Levels.allRows(rows),
                        CovariateCoding.MAX_LEVELS)) {
                    Term indicator =
                            new Term.Call("==", List.of(call.arguments().get(side), new Term.Text(level.label())));
                    add.accept(
                            text + "[" + level.label().replace(',', ';') + "]",
                            evaluator.evaluate(new Term.Call(
                                    "*", List.of(indicator, call.arguments().get(1 - side)))));
                }
            } else {
                add.accept(text, evaluator.evaluate(names.parse(text)));
            }
        }
        return written;
    }

    private static int[] rowsWhere(Table source, Names names, String condition) {
        Column met = new TermEvaluator(source, condition).evaluate(names.parse(condition));
        if (met instanceof Column.Text
                || IntStream.range(0, source.rows())
                        .anyMatch(row -> Math.abs(met.value(row) - 0.5) != 0.5 && !Double.isNaN(met.value(row)))) {
            throw new InputException(
                    "--where " + Phrases.quote(condition) + " is not a condition. Compare something, as in 'age>=25'.");
        }
        int[] kept = IntStream.range(0, source.rows())
                .filter(row -> met.value(row) == 1)
                .toArray();
        if (kept.length == 0) {
            throw new InputException("No row meets --where " + Phrases.quote(condition) + ". Loosen the condition.");
        }
        return kept;
    }

    private static Table select(Table source, int[] kept) {
        Table table = Table.empty().withPlaces(row -> source.place(kept[row]));
        for (String name : source.names()) {
            Column column = source.column(name);
            ColumnWriter values = ColumnWriter.like(column, kept.length, row -> column.value(kept[row]));
            table = table.with(
                    name,
                    column instanceof Column.Text text
                            ? retyped(values.text(text.levels()))
                            : values.numbers().withLabels(((Column.Numbers) column).labels()));
        }
        return table;
    }

    /** A column that was text only because of the rows left out becomes numbers. */
    private static Column retyped(Column.Text text) {
        double[] numbers = text.levels().stream()
                .mapToDouble(level -> Levels.isNumber(level) ? Double.parseDouble(level) : Double.NaN)
                .toArray();
        IntToDoubleFunction number = row -> Double.isNaN(text.value(row)) ? Double.NaN : numbers[(int) text.value(row)];
        boolean numeric = Arrays.stream(numbers).anyMatch(Double::isNaN)
                && IntStream.range(0, text.size())
                        .allMatch(row -> Double.isNaN(text.value(row)) || !Double.isNaN(number.applyAsDouble(row)));
        return numeric ? ColumnWriter.like(text, text.size(), number).numbers() : text;
    }
}
