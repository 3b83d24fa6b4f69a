package org.counterweight.spark.internal;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.counterweight.cells.CellRule;
import org.counterweight.cells.ColumnBuilder;
import org.counterweight.cells.Evidence;
import org.counterweight.cells.Reading;
import org.counterweight.cells.TextDecoder;
import org.counterweight.cells.Use;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;

/** Hands Spark's rows to the rule for cells, and collects them into a table. */
public final class RowSink implements Chunks.Sink {
    private static final char UNDECODED = '\uFFFD';

    /** Where rows come from. */
    public enum Origin {
        /** A program, whose strings are levels whatever they look like. */
        PROGRAM,
        /** A file whose columns have types. */
        TYPED_FILE,
        /** A file of text, whose rows end with their line if Spark could not split it. */
        TEXT_FILE
    }

    /**
     * A column of the table.
     *
     * @param typed how it is read if its type alone decides
     */
    public record Field(String name, Use use, Reading typed) implements Serializable {}

    /** Makes a sink for each part. Its fields are the first of each row. */
    public record Factory(List<Field> fields, CellRule rule, Origin origin) implements Serializable {
        public RowSink open() {
            return new RowSink(this);
        }

        /** Returns how each column is read if that is known before any row is. */
        public List<Reading> known() {
            return origin == Origin.PROGRAM ? fields.stream().map(Field::typed).toList() : List.of();
        }
    }

    private final Factory factory;
    private final List<ColumnBuilder> columns;
    private final TextDecoder decoder = new TextDecoder(Optional.of(StandardCharsets.UTF_8));
    private long number;

    private RowSink(Factory factory) {
        this.factory = factory;
        columns = factory.fields.stream()
                .map(field -> new ColumnBuilder(field.name, field.use, factory.rule, () -> "row " + (number + 1)))
                .toList();
    }

    @Override
    public void add(long rowNumber, Row row) {
        number = rowNumber;
        if (factory.origin == Origin.TEXT_FILE && !row.isNullAt(columns.size())) {
            throw new InputException(
                    "Row " + (number + 1)
                            + " does not have the header's number of fields, or has a stray quotation mark: "
                            + Phrases.quote(row.getString(columns.size()))
                            + ". Mend it. If a value has a line break, which Spark cannot read in parallel, save the table as Parquet.");
        }
        for (int j = 0; j < columns.size(); j++) {
            Object cell = decoder.cell(row.get(j));
            if (factory.origin == Origin.TEXT_FILE && cell instanceof String text && text.indexOf(UNDECODED) >= 0) {
                throw new InputException("Column " + Phrases.quote(factory.fields.get(j).name) + " has bytes on row "
                        + (number + 1) + " that are not valid text. Name the file's encoding with --encoding.");
            }
            if (factory.origin == Origin.PROGRAM && cell instanceof String level) {
                columns.get(j).addLevel(level);
            } else {
                columns.get(j)
                        .add(
                                cell instanceof java.sql.Date day
                                        ? day.toLocalDate()
                                        : cell instanceof java.sql.Timestamp time ? time.toInstant() : cell);
            }
        }
    }

    public List<Evidence> evidence() {
        return columns.stream().map(ColumnBuilder::evidence).toList();
    }

    /** Returns how these rows would be read if there were no others. */
    public List<Reading> guesses() {
        return IntStream.range(0, columns.size())
                .mapToObj(j -> factory.rule.guess(
                        factory.fields.get(j).use, columns.get(j).evidence()))
                .toList();
    }

    public Table build(List<Reading> readings) {
        Map<String, Column> built = new LinkedHashMap<>();
        for (int j = 0; j < columns.size(); j++) {
            built.put(factory.fields.get(j).name, columns.get(j).build(readings.get(j)));
        }
        return Table.of(built);
    }
}
