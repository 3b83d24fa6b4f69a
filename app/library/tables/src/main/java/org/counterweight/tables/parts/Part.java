package org.counterweight.tables.parts;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.counterweight.algebra.Numbering;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.ColumnWriter;
import org.counterweight.passes.MemoryRows;
import org.jspecify.annotations.Nullable;

/** Some consecutive rows of a table, held by column. Each text column has its own levels, in its own order. */
public final class Part implements Serializable {
    private final Map<String, Column> columns;
    private final int[] rows;
    private final @Nullable Column numbers;
    private final Places places;
    private transient @Nullable Map<String, Map<Double, int[]>> splits;

    private interface Places extends Serializable {
        String of(long number);
    }

    private Part(Map<String, Column> columns, int[] rows, @Nullable Column numbers, Places places) {
        this.columns = columns;
        this.rows = rows;
        this.numbers = numbers;
        this.places = places;
    }

    /** Returns a whole table as one part, which stays in this process. */
    public static Part of(Table table) {
        return new Part(columnsOf(table), positions(table.rows()), null, number -> table.place((int) number));
    }

    /** Returns a part that can be sent elsewhere, whose places are rows. */
    public static Part portable(Table table) {
        return new Part(columnsOf(table), positions(table.rows()), null, number -> "row " + (number + 1));
    }

    /** Returns a part as it was read, with its rows numbered on from those of the parts before it. */
    public Part numberedFrom(long first) {
        return new Part(
                columns,
                rows,
                Column.adopt(Arrays.stream(rows)
                        .mapToDouble(row -> (double) (first + row))
                        .toArray()),
                places);
    }

    /** Returns a part whose numbers are in one of its columns, which it then lacks. */
    public Part numberedBy(String name) {
        Map<String, Column> others = new LinkedHashMap<>(columns);
        return new Part(others, rows, Objects.requireNonNull(others.remove(name)), places);
    }

    /** Returns the columns as a table, with every row that they hold. */
    public Table table() {
        return Table.of(columns).withPlaces(row -> place(number(row)));
    }

    private static Map<String, Column> columnsOf(Table table) {
        Map<String, Column> columns = new LinkedHashMap<>();
        table.names().forEach(name -> columns.put(name, table.column(name)));
        return columns;
    }

    private static int[] positions(int count) {
        int[] positions = new int[count];
        for (int row = 0; row < count; row++) {
            positions[row] = row;
        }
        return positions;
    }

    public List<String> names() {
        return List.copyOf(columns.keySet());
    }

    public Column column(String name) {
        Column column = columns.get(name);
        // A table says what is wrong with the name.
        return column == null ? table().column(name) : column;
    }

    /** Returns the positions, in the columns, of the rows that count. The array must not be changed. */
    public int[] rows() {
        return rows;
    }

    /** Returns the number, in the source, of the row at a position. */
    public long number(int row) {
        return numbers == null ? row : (long) numbers.value(row);
    }

    /** Returns how a message names the source's row with this number. */
    public String place(long number) {
        return places.of(number);
    }

    public Part withRows(int[] positions) {
        return new Part(columns, positions, numbers, places);
    }

    public Part withColumns(Map<String, Column> replacements) {
        return new Part(replacements, rows, numbers, places);
    }

    /** Returns the part with a column added, or put in the place of one with that name. */
    public Part with(String name, Column column) {
        Map<String, Column> more = new LinkedHashMap<>(columns);
        more.put(name, column);
        return withColumns(more);
    }

    /** Returns the part with only these columns. */
    public Part select(Collection<String> names) {
        Map<String, Column> some = new LinkedHashMap<>();
        names.forEach(name -> some.put(name, column(name)));
        return withColumns(some);
    }

    /** Returns a copy whose columns hold only the rows that count, in their order. */
    public Part compacted() {
        Map<String, Column> copies = new LinkedHashMap<>();
        columns.forEach((name, column) -> copies.put(name, column.select(rows)));
        Column any = columns.values().iterator().next();
        return new Part(
                copies,
                positions(rows.length),
                ColumnWriter.like(any, rows.length, i -> (double) number(rows[i]))
                        .numbers(),
                places);
    }

    /** Returns one part with the rows of several, whose columns must all be numbers. */
    public static Part joined(List<Part> parts) {
        Map<String, Column> columns = new LinkedHashMap<>();
        parts.get(0).names().forEach(name -> columns.put(name, joined(parts, part -> part.column(name)::value)));
        Column numbers = joined(parts, part -> row -> (double) part.number(row));
        return new Part(columns, positions(numbers.size()), numbers, parts.get(0).places);
    }

    private static Column joined(List<Part> parts, Function<Part, IntToDoubleFunction> values) {
        return Column.adopt(parts.stream()
                .flatMapToDouble(part -> Arrays.stream(part.rows).mapToDouble(values.apply(part)))
                .toArray());
    }

    /** Returns the rows with one value in a column. The column is split once, however many values are asked for. */
    public synchronized Part where(String name, double value) {
        if (splits == null) {
            splits = new HashMap<>();
        }
        return withRows(splits.computeIfAbsent(name, this::split).getOrDefault(value, new int[0]));
    }

    /** Returns the rows in the order of a column's values, and within a value in the order that they had. */
    Part sortedBy(String name) {
        Numbering values = new Numbering();
        int[] numbers = numbered(column(name), values);
        double[] sorted = values.values();
        Arrays.sort(sorted);
        int[] next = new int[sorted.length];
        Arrays.stream(numbers).forEach(number -> next[number]++);
        int start = 0;
        for (double value : sorted) {
            int number = values.of(value);
            int size = next[number];
            next[number] = start;
            start += size;
        }
        int[] ordered = new int[rows.length];
        for (int i = 0; i < rows.length; i++) {
            ordered[next[numbers[i]]++] = rows[i];
        }
        return withRows(ordered);
    }

    /** Returns whether the rows with each value of a column are next to each other. */
    boolean isGroupedBy(String name) {
        Numbering values = new Numbering();
        Column column = column(name);
        for (int row : rows) {
            if (values.of(column.value(row)) + 1 < values.count()) {
                return false;
            }
        }
        return true;
    }

    private Map<Double, int[]> split(String name) {
        Column column = column(name);
        int[] sorted = sortedBy(name).rows;
        Map<Double, int[]> members = new HashMap<>();
        for (int from = 0, to = 1; to <= sorted.length; to++) {
            if (to == sorted.length || Double.compare(column.value(sorted[to]), column.value(sorted[from])) != 0) {
                members.put(column.value(sorted[from]), Arrays.copyOfRange(sorted, from, to));
                from = to;
            }
        }
        return members;
    }

    private int[] numbered(Column column, Numbering values) {
        int[] numbers = new int[rows.length];
        for (int i = 0; i < rows.length; i++) {
            numbers[i] = values.of(column.value(rows[i]));
        }
        return numbers;
    }

    /** Returns the executor of passes over the rows, of which there must be one at least. */
    public MemoryRows inMemory(@Nullable ForkJoinPool pool) {
        Map<Expr, Column> stored = new HashMap<>();
        columns.forEach((name, column) -> stored.put(Expr.column(name), column));
        if (numbers != null) {
            stored.put(MemoryRows.ROW, numbers);
        }
        return MemoryRows.of(stored, rows, pool);
    }
}
