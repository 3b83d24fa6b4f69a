package org.counterweight.spark.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.spi.TableReader;

/**
 * The columns that an analysis needs, as doubles and strings.
 *
 * @param rows has those columns first, and then any that were asked to follow
 */
public record Projection(Dataset<Row> rows, List<TypedSink.Field> fields) {
    /**
     * Selects by position, so that no name from the user is parsed as an expression.
     *
     * @param names the names of the data's first columns
     * @param asText says which columns are to be strings whatever their type
     * @param following the positions of columns to append as they are
     */
    public static Projection of(
            Dataset<Row> data,
            List<String> names,
            TableReader.Request request,
            Predicate<String> asText,
            IntStream following) {
        List<org.apache.spark.sql.Column> selected = new ArrayList<>();
        List<TypedSink.Field> fields = new ArrayList<>();
        for (int position : request.select(names)) {
            String name = names.get(position);
            DataType type = data.schema().fields()[position].dataType();
            if (Stream.of(ArrayType.class, BinaryType.class, MapType.class, StructType.class, UserDefinedType.class)
                    .anyMatch(kind -> kind.isInstance(type))) {
                throw new InputException("Column " + Phrases.quote(name) + " has the type " + type.typeName()
                        + ", which is neither numbers nor text. Select its elements as columns first.");
            }
            // A double cannot tell long identifiers apart.
            boolean fractional = type.equals(DataTypes.DoubleType) || type.equals(DataTypes.FloatType);
            boolean numeric =
                    type instanceof NumericType && !asText.test(name) && (fractional || !request.isLabel(name));
            fields.add(new TypedSink.Field(name, fields.size(), numeric));
            selected.add(at(position)
                    .cast(numeric ? DataTypes.DoubleType : DataTypes.StringType)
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
        List<TypedSink.Field> all = fields;
        return text -> new TypedSink(all);
    }
}
