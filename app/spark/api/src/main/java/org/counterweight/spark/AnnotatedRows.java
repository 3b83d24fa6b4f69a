package org.counterweight.spark;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.parts.Annotator;
import org.counterweight.spark.internal.Packed;
import org.counterweight.spark.internal.Projection;
import org.counterweight.spark.internal.RowSink;
import org.jspecify.annotations.Nullable;

/** Appends an estimate's details to rows. Nothing is joined by position, so it does not matter if their order changes. */
record AnnotatedRows(Estimate estimate, Dataset<Row> rows) implements WeightedRows {
    private static final String USED = "used";
    private static final int BATCH = 4096;

    /** The projection's needed columns are followed by all of the original's. */
    static Dataset<Row> annotated(Annotator annotator, Projection projection, StructType original) {
        RowSink.Factory sinks = projection.typed();
        Table none = annotator.details(sinks.open().build(sinks.known()));
        StructType details = new StructType();
        for (String name : none.names()) {
            details = details.add(
                    name,
                    name.equals(USED)
                            ? DataTypes.BooleanType
                            : none.column(name) instanceof Column.Text ? DataTypes.StringType : DataTypes.DoubleType);
        }
        Packed<Annotator> packed = Packed.of(annotator);

        MapPartitionsFunction<Row, Row> append = rows -> new Appender(rows, sinks, packed.unpack());
        return projection.rows().mapPartitions(append, Encoders.row(original.add(COLUMN, details, false)));
    }

    private static final class Appender implements Iterator<Row> {
        private final Iterator<Row> source;
        private final RowSink.Factory sinks;
        private final Annotator annotator;
        private final Deque<Row> ready = new ArrayDeque<>();

        Appender(Iterator<Row> source, RowSink.Factory sinks, Annotator annotator) {
            this.source = source;
            this.sinks = sinks;
            this.annotator = annotator;
        }

        @Override
        public boolean hasNext() {
            return !ready.isEmpty() || source.hasNext();
        }

        @Override
        public Row next() {
            if (ready.isEmpty()) {
                fill();
            }
            return ready.pop();
        }

        private void fill() {
            List<Row> batch = new ArrayList<>();
            RowSink sink = sinks.open();
            while (batch.size() < BATCH && source.hasNext()) {
                Row row = source.next();
                sink.add(batch.size(), row);
                batch.add(row);
            }
            Table details = annotator.details(sink.build(sinks.known()));
            List<String> names = details.names();
            for (int i = 0; i < batch.size(); i++) {
                int position = i;
                Row row = batch.get(i);
                Object[] values = new Object[row.size() - sinks.fields().size() + 1];
                Arrays.setAll(
                        values,
                        j -> j + 1 < values.length
                                ? row.get(sinks.fields().size() + j)
                                : RowFactory.create(names.stream()
                                        .map(name -> cell(name, details.column(name), position))
                                        .toArray()));
                ready.add(RowFactory.create(values));
            }
        }

        private static @Nullable Object cell(String name, Column column, int row) {
            double value = column.value(row);
            if (Double.isNaN(value)) {
                return null;
            }
            return name.equals(USED)
                    ? (Object) (value == 1)
                    : column instanceof Column.Text ? column.label(value) : (Object) value;
        }
    }
}
