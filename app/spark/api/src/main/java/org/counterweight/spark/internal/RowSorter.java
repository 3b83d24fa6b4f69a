package org.counterweight.spark.internal;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.core.internal.ColumnWriter;
import org.counterweight.tables.parts.Part;

/**
 * Sorts rows of numbers by one or two columns, and then by their numbers in the source. Ranges of all make the partitions, so a
 * cluster of any size can span several, and none has to fit one machine.
 */
final class RowSorter {
    private static final String NUMBER = "\0number";
    private static final StructType SCHEMA = new StructType()
            .add("key", DataTypes.DoubleType, false)
            .add("second", DataTypes.DoubleType, false)
            .add("number", DataTypes.LongType, false)
            .add("values", DataTypes.BinaryType, false);

    private RowSorter() {}

    static JavaRDD<Held> sort(SparkSession session, JavaRDD<Held> parts, List<String> names, List<String> order) {
        return session.createDataFrame(parts.flatMap(held -> rows(held.part(), names, order)), SCHEMA)
                .repartitionByRange(
                        parts.getNumPartitions(),
                        functions.col("key"),
                        functions.col("second"),
                        functions.col("number"))
                .sortWithinPartitions("key", "second", "number")
                .javaRDD()
                .mapPartitions(rows -> Lazily.map(
                        new Chunks<>(rows, () -> new Sink(names), names.size() + 1, 0),
                        sink -> new Held(Part.portable(sink.build()).numberedBy(NUMBER))));
    }

    private static Iterator<Row> rows(Part part, List<String> names, List<String> order) {
        List<Column> columns = names.stream().map(part::column).toList();
        Column keys = part.column(order.get(0));
        Column seconds = part.column(order.get(order.size() - 1));
        return Lazily.map(Arrays.stream(part.rows()).iterator(), row -> {
            ByteBuffer values = ByteBuffer.allocate(Double.BYTES * columns.size());
            columns.forEach(column -> values.putDouble(column.value(row)));
            return RowFactory.create(keys.value(row), seconds.value(row), part.number(row), values.array());
        });
    }

    private static final class Sink implements Chunks.Sink {
        private final Map<String, ColumnWriter> writers = new LinkedHashMap<>();
        private final ColumnWriter numbers = new ColumnWriter(0);

        Sink(List<String> names) {
            names.forEach(name -> writers.put(name, new ColumnWriter(0)));
        }

        @Override
        public void add(long number, Row row) {
            numbers.add((double) row.getLong(2));
            ByteBuffer values = ByteBuffer.wrap(row.<byte[]>getAs(3));
            writers.values().forEach(writer -> writer.add(values.getDouble()));
        }

        Table build() {
            Table table = Table.empty().with(NUMBER, numbers.numbers());
            for (Map.Entry<String, ColumnWriter> writer : writers.entrySet()) {
                table = table.with(writer.getKey(), writer.getValue().numbers());
            }
            return table;
        }
    }
}
