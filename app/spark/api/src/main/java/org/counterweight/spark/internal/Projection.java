package org.counterweight.spark.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.counterweight.cells.CellRule;
import org.counterweight.cells.Reading;
import org.counterweight.cells.Use;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.spi.TableReader;

/**
 * The columns that an analysis needs, each as a number, a date or a string.
 *
 * @param rows has those columns first, and then any that were asked to follow
 */
public record Projection(Dataset<Row> rows, List<RowSink.Field> fields) {
    /**
     * Selects by position, so that no name from the user is parsed as an expression.
     *
     * @param names the names of the data's first columns
     *
     * @param following the positions of columns to append as they are
     */
    public static Projection of(
            Dataset<Row> data, List<String> names, TableReader.Request request, IntStream following) {

        List<org.apache.spark.sql.Column> selected = new ArrayList<>();
        List<RowSink.Field> fields = new ArrayList<>();
        for (int position : request.select(names)) {
            String name = names.get(position);
            DataType type = data.schema().fields()[position].dataType();
            if (Stream.of(ArrayType.class, MapType.class, StructType.class, UserDefinedType.class)
                    .anyMatch(kind -> kind.isInstance(type))) {
                throw new InputException("Column " + Phrases.quote(name) + " has the type " + type.typeName()
                        + ", which is neither numbers nor text. Select its elements as columns first.");
            }
            boolean date = List.of(DataTypes.DateType, DataTypes.TimestampType, DataTypes.TimestampNTZType)
                    .contains(type);
            boolean number = type instanceof NumericType;
            Use use = Use.of(request, name);
            // A double cannot tell long identifiers apart.
            boolean spelled = use.needsSpelling() && (type.equals(DataTypes.LongType) || type instanceof DecimalType);
            fields.add(new RowSink.Field(
                    name,
                    use,
                    new Reading(
                            date ? Reading.Type.DATES : number ? Reading.Type.NUMBERS : Reading.Type.TEXT,
                            Reading.Mark.POINT,
                            spelled)));
            selected.add((date || number || type instanceof BinaryType
                            ? at(position)
                            : at(position).cast(DataTypes.StringType))
                    .as("needed" + fields.size()));
        }
        following.forEach(position -> selected.add(at(position)));
        String[] positional = IntStream.range(0, data.schema().size())
                .mapToObj(position -> "c" + position)
                .toArray(String[]::new);
        return new Projection(
                data.toDF(positional).select(selected.toArray(org.apache.spark.sql.Column[]::new)),
                List.copyOf(fields));
    }

    private static org.apache.spark.sql.Column at(int position) {
        return functions.col("c" + position);
    }

    /** Returns sinks that take each column as its type says. */
    public RowSink.Factory typed() {
        return new RowSink.Factory(fields, new CellRule(Set.of(), Reading.Mark.POINT, true), RowSink.Origin.PROGRAM);
    }
}
