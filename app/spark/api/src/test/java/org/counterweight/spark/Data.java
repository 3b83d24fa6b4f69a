package org.counterweight.spark;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.counterweight.core.Table;

/** One simulated table, for this process and for Spark. */
final class Data {
    static final int ROWS = 3000;
    private static final List<String> NUMBERS =
            List.of("id", "y", "t", "z", "d", "x1", "x2", "gap", "s", "v", "w", "p", "m", "sick");
    private static final List<String> TEXTS = List.of("kind", "site", "half", "dose", "odd.`name`");
    private static final List<Row> VALUES =
            IntStream.range(0, ROWS).mapToObj(Data::row).toList();

    static final Table TABLE = table();

    private Data() {}

    /** The first site has a fifth of the rows, so it spans partitions. The kind "late" is in the last partition alone. */
    private static Row row(int id) {
        SplittableRandom random = new SplittableRandom(id);
        int site = id % 5 == 0 ? 0 : random.nextInt(120);
        double hidden = random.nextGaussian();
        double x1 = random.nextGaussian();
        double x2 = 1000 + random.nextDouble();
        double p = 1 / (1 + Math.exp(-0.5 * x1 + 0.2 * x1 * x1));
        double t = random.nextDouble() < p + 0.1 * Math.tanh(hidden) ? 1 : 0;
        double z = random.nextDouble() < p ? 1 : 0;
        double d = random.nextDouble() < 0.2 + 0.5 * z + 0.1 * Math.tanh(hidden) ? 1 : 0;
        double y = t + d + x1 + x1 * x1 + hidden + 0.3 * Math.sin(site) + random.nextGaussian();
        return RowFactory.create(
                (double) id,
                y,
                t,
                z,
                d,
                x1,
                x2,
                id % 11 == 3 ? null : random.nextGaussian(),
                id % 50 == 7 ? 0 : 0.5 + random.nextDouble(),
                hidden + 0.5 * random.nextGaussian(),
                hidden + 0.5 * random.nextGaussian(),
                Math.max(0.05, p),
                x1 + x1 * x1,
                y > 2 ? 1.0 : 0.0,
                id % 37 == 1 ? null : id > 2800 && id % 2 == 0 ? "late" : "cba".substring(id % 3, id % 3 + 1),
                "site " + site,
                random.nextBoolean() ? "north" : "south",
                t == 0 ? "none" : random.nextBoolean() ? "low" : "high",
                t == 1 ? "yes" : "no");
    }

    private static Table table() {
        Table table = Table.empty();
        for (String name : NUMBERS) {
            table = table.with(
                    name,
                    VALUES.stream()
                            .mapToDouble(row -> row.isNullAt(NUMBERS.indexOf(name))
                                    ? Double.NaN
                                    : row.getDouble(NUMBERS.indexOf(name)))
                            .toArray());
        }
        for (String name : TEXTS) {
            table = table.with(
                    name,
                    VALUES.stream()
                            .map(row -> row.getString(NUMBERS.size() + TEXTS.indexOf(name)))
                            .toArray(String[]::new));
        }
        return table;
    }

    /** Returns the rows in their order. */
    static Dataset<Row> dataset(int partitions) {
        StructType schema = new StructType();
        for (String name : TABLE.names()) {
            schema = schema.add(name, NUMBERS.contains(name) ? DataTypes.DoubleType : DataTypes.StringType);
        }
        return Cluster.SPARK.createDataFrame(
                JavaSparkContext.fromSparkContext(Cluster.SPARK.sparkContext()).parallelize(VALUES, partitions),
                schema);
    }
}
