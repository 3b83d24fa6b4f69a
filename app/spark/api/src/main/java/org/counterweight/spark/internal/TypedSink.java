package org.counterweight.spark.internal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Row;
import org.counterweight.core.ColumnWriter;
import org.counterweight.core.Table;

/** Collects fields that are doubles or strings, in which null is missing. */
public final class TypedSink implements RowSink {
    private final List<Field> fields;
    private final List<ColumnWriter> writers = new ArrayList<>();
    private final List<Map<String, Integer>> levels = new ArrayList<>();

    /**
     * A column of the table, and where a row has it.
     *
     * @param numeric whether it is a double, and not a string
     */
    public record Field(String name, int position, boolean numeric) implements Serializable {}

    public TypedSink(List<Field> fields) {
        this.fields = fields;
        for (int j = 0; j < fields.size(); j++) {
            writers.add(new ColumnWriter(0));
            levels.add(new LinkedHashMap<>());
        }
    }

    @Override
    public void add(long number, Row row) {
        for (int j = 0; j < fields.size(); j++) {
            Object value = row.get(fields.get(j).position);
            Map<String, Integer> known = levels.get(j);
            writers.get(j)
                    .add(
                            value == null
                                    ? Double.NaN
                                    : value instanceof Double plain
                                            ? plain
                                            : known.computeIfAbsent(value.toString(), text -> known.size()));
        }
    }

    @Override
    public Table build() {
        Table table = Table.empty();
        for (int j = 0; j < fields.size(); j++) {
            table = table.with(
                    fields.get(j).name,
                    fields.get(j).numeric
                            ? writers.get(j).numbers()
                            : writers.get(j).text(List.copyOf(levels.get(j).keySet())));
        }
        return table;
    }
}
