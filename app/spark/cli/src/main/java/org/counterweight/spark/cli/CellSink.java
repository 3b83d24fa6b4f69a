package org.counterweight.spark.cli;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.sql.Row;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;
import org.counterweight.readers.cells.NumberFormat;
import org.counterweight.readers.cells.TableBuilder;
import org.counterweight.spark.internal.Projection;
import org.counterweight.spark.internal.RowSink;
import org.counterweight.spark.internal.TypedSink;

/** Collects a file's rows, reading its strings as the local readers do. */
final class CellSink implements RowSink {
    private static final char UNDECODED = '\uFFFD';

    private final Rules rules;
    private final List<TypedSink.Field> strings;
    private final TypedSink numbers;
    private final TableBuilder cells;

    /**
     * How a file's rows are read.
     *
     * @param labels the columns that stay text whatever they look like
     * @param delimited whether the file is text, whose rows end with their line if Spark could not split it
     */
    record Rules(
            List<TypedSink.Field> fields,
            Set<String> labels,
            Set<String> missing,
            NumberFormat format,
            boolean delimited)
            implements Factory {
        static Rules of(Projection projection, TableReader.Request request, NumberFormat format, boolean delimited) {
            return new Rules(
                    projection.fields(),
                    projection.fields().stream()
                            .map(TypedSink.Field::name)
                            .filter(request::isLabel)
                            .collect(Collectors.toSet()),
                    request.missing(),
                    format,
                    delimited);
        }

        @Override
        public RowSink open(Set<String> text) {
            return new CellSink(this, text);
        }
    }

    private CellSink(Rules rules, Set<String> text) {
        this.rules = rules;
        strings = rules.fields.stream().filter(field -> !field.numeric()).toList();
        numbers = new TypedSink(
                rules.fields.stream().filter(TypedSink.Field::numeric).toList());
        cells = TableBuilder.ofAll(
                strings.stream().map(TypedSink.Field::name).toList(),
                name -> rules.labels.contains(name) || text.contains(name),
                rules.missing,
                rules.format);
    }

    @Override
    public void add(long number, Row row) {
        if (rules.delimited && !row.isNullAt(rules.fields.size())) {
            throw new InputException(
                    "Row " + (number + 1)
                            + " does not have the header's number of fields, or has a stray quotation mark: "
                            + Phrases.quote(row.getString(rules.fields.size()))
                            + ". Mend it. If a value has a line break, which Spark cannot read in parallel, save the table as Parquet.");
        }
        numbers.add(number, row);
        cells.add(number + 1, j -> cell(number, row, strings.get(j)));
    }

    private String cell(long number, Row row, TypedSink.Field field) {
        String cell = Objects.requireNonNullElse(row.getString(field.position()), "");
        if (rules.delimited && cell.indexOf(UNDECODED) >= 0) {
            throw new InputException("Column " + Phrases.quote(field.name()) + " has bytes on row " + (number + 1)
                    + " that are not valid text. Name the file's encoding with --encoding.");
        }
        return cell;
    }

    @Override
    public Table build() {
        Table typed = numbers.build();
        Table read = cells.build();
        Table table = Table.empty();
        for (TypedSink.Field field : rules.fields) {
            table = table.with(field.name(), (field.numeric() ? typed : read).column(field.name()));
        }
        return table;
    }
}
