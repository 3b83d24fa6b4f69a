package org.counterweight.cli;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.Table;

/** {@code --weights-out}: a row for each input row. The other tables are row details. With groups, each row also gets its own group's. */
public record WeightsFile(
        Table input, Optional<String> id, Optional<Table> overall, Map<String, Supplier<Table>> groups) {
    /** Writes the rows, after the header unless they continue earlier ones. */
    public void writeTo(Writer writer, boolean header) throws IOException {
        Map<String, IntFunction<String>> columns = new LinkedHashMap<>();
        columns.put(
                input.place(0).replaceFirst(" .*", ""), row -> input.place(row).replaceFirst(".* ", ""));
        id.map(input::column)
                .map(column -> column instanceof Column.Numbers numbers
                                && numbers.spelling().isPresent()
                        ? numbers.spelling().get()
                        : column)
                .ifPresent(column -> columns.put("id", row -> cell(column, row)));
        overall.ifPresent(details ->
                details.names().forEach(name -> columns.put(name, row -> cell(details.column(name), row))));

        addGroups(columns);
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

    /** The groups share no row, so their values are gathered into one set of columns, a group at a time. */
    private void addGroups(Map<String, IntFunction<String>> columns) {
        String[] groupOf = new String[input.rows()];
        Map<String, double[]> values = new LinkedHashMap<>();
        groups.forEach((label, source) -> {
            Table details = source.get();
            Column used = details.column("used");
            int[] members = IntStream.range(0, groupOf.length)
                    .filter(row -> used.value(row) == 1)
                    .toArray();
            Arrays.stream(members).forEach(row -> groupOf[row] = label);
            details.names().stream()
                    .filter(name -> !Set.of("used", "arm").contains(name))
                    .forEach(name -> {
                        double[] merged = values.computeIfAbsent(
                                name,
                                key -> DoubleStream.generate(() -> Double.NaN)
                                        .limit(groupOf.length)
                                        .toArray());
                        Column own = details.column(name);
                        Arrays.stream(members).forEach(row -> merged[row] = own.value(row));
                    });
        });
        if (!groups.isEmpty()) {
            columns.put("group", row -> groupOf[row] == null ? "" : inert(groupOf[row]));
        }
        values.forEach((name, merged) -> {
            Column column = Column.adopt(merged);
            columns.put("group_" + name, row -> cell(column, row));
        });
    }

    private static String cell(Column column, int row) {
        return Double.isNaN(column.value(row)) ? "" : inert(column.label(column.value(row)));
    }

    /** A spreadsheet would run text that starts like a formula; an apostrophe keeps it text. */
    private static String inert(String text) {
        return !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0 && !text.matches("-[0-9]+(\\.[0-9]+)?")
                ? "'" + text
                : text;
    }
}
