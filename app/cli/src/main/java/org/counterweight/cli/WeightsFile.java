package org.counterweight.cli;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;

/** {@code --weights-out}: a row for each input row. The other tables are row details. With groups, each row also gets its own group's. */
public record WeightsFile(
        Table input, Optional<String> id, Optional<Table> overall, Map<String, Supplier<Table>> groups) {
    /** Writes the rows, after the header unless they continue earlier ones. */
    public void writeTo(Writer writer, boolean header) throws IOException {
        Map<String, IntFunction<String>> columns = new LinkedHashMap<>();
        columns.put(
                input.place(0).replaceFirst(" .*", ""), row -> input.place(row).replaceFirst(".* ", ""));
        id.map(name -> ids(input, name)).ifPresent(column -> columns.put("id", row -> cell(column, row)));
        values(overall, groups).forEach((name, column) -> columns.put(name, row -> cell(column, row)));
        CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(writer);
        if (header) {
            csv.writeRecord(columns.keySet());
        }
        IntStream.range(0, input.rows())
                .forEachOrdered(row -> csv.writeRecord(columns.values().stream()
                        .map(column -> column.apply(row))
                        .toList()));
        csv.flush();
    }

    static Map<String, Supplier<Table>> details(Map<String, Estimate> groups) {
        Map<String, Supplier<Table>> details = new LinkedHashMap<>();
        groups.forEach(
                (label, group) -> details.put(label, () -> group.rowDetails().orElseThrow()));
        return details;
    }

    /** Returns the columns of values. The groups share no row, so theirs are gathered into one set, a group at a time. */
    static Map<String, Column> values(Optional<Table> overall, Map<String, Supplier<Table>> groups) {
        Map<String, Column> columns = new LinkedHashMap<>();
        overall.ifPresent(details -> details.names().forEach(name -> columns.put(name, details.column(name))));
        List<String> labels = List.copyOf(groups.keySet());
        Map<String, double[]> merged = new LinkedHashMap<>();
        groups.forEach((label, source) -> {
            Table details = source.get();
            Column used = details.column("used");
            int[] members = IntStream.range(0, details.rows())
                    .filter(row -> used.value(row) == 1)
                    .toArray();
            BiConsumer<String, IntToDoubleFunction> fill = (name, own) -> {
                double[] values = merged.computeIfAbsent(
                        name,
                        key -> DoubleStream.generate(() -> Double.NaN)
                                .limit(details.rows())
                                .toArray());
                Arrays.stream(members).forEach(row -> values[row] = own.applyAsDouble(row));
            };
            int code = labels.indexOf(label);
            fill.accept("group", row -> code);
            details.names().stream()
                    .filter(name -> !Set.of("used", "arm").contains(name))
                    .forEach(name -> fill.accept("group_" + name, details.column(name)::value));
        });
        merged.forEach((name, values) ->
                columns.put(name, name.equals("group") ? Column.adopt(labels, values) : Column.adopt(values)));
        return columns;
    }

    /** Returns a column as its file spells it. Its name may differ in case. */
    static Column ids(Table table, String name) {
        Column column = table.column(
                table.names().contains(name)
                        ? name
                        : table.names().stream()
                                .filter(name::equalsIgnoreCase)
                                .findFirst()
                                .orElse(name));
        return column instanceof Column.Numbers numbers && numbers.spelling().isPresent()
                ? numbers.spelling().get()
                : column;
    }

    static String cell(Column column, int row) {
        return Double.isNaN(column.value(row)) ? "" : inert(column.label(column.value(row)));
    }

    /** A spreadsheet would run text that starts like a formula; an apostrophe keeps it text. */
    static String inert(String text) {
        return !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0 && !text.matches("-[0-9]+(\\.[0-9]+)?")
                ? "'" + text
                : text;
    }
}
