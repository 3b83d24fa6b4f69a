package org.counterweight.cli;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.Table;

/** {@code --weights-out}: a row for each input row. The other tables are row details. With groups, each row also gets its own group's. */
public record WeightsFile(Table input, Optional<String> id, Optional<Table> overall, Map<String, Table> groups) {
    /** Writes the rows, after the header unless they continue earlier ones. */
    public void writeTo(Writer writer, boolean header) throws IOException {
        Map<String, IntFunction<String>> columns = new LinkedHashMap<>();
        columns.put(
                input.place(0).replaceFirst(" .*", ""), row -> input.place(row).replaceFirst(".* ", ""));
        id.ifPresent(name -> columns.put("id", row -> cell(input.column(name), row)));
        overall.ifPresent(details ->
                details.names().forEach(name -> columns.put(name, row -> cell(details.column(name), row))));

        String[] groupOf = new String[input.rows()];
        groups.forEach((label, details) -> IntStream.range(0, groupOf.length)
                .filter(row -> details.column("used").value(row) == 1)
                .forEach(row -> groupOf[row] = label));
        groups.values().stream().findFirst().ifPresent(first -> {
            columns.put("group", row -> groupOf[row] == null ? "" : inert(groupOf[row]));
            first.names().stream()
                    .filter(name -> !Set.of("used", "arm").contains(name))
                    .forEach(name -> columns.put(
                            "group_" + name,
                            row -> groupOf[row] == null
                                    ? ""
                                    : cell(
                                            Objects.requireNonNull(groups.get(groupOf[row]))
                                                    .column(name),
                                            row)));
        });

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
