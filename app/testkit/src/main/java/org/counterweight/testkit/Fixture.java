package org.counterweight.testkit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.Table;

/** A table with weights and row numbers, and the ways in which the checks change it. */
record Fixture(Table table) {
    static final String ROW = "test-kit row";
    static final String WEIGHT = "test-kit weight";

    /** The effect of t on y in the kit's own table, which is the same for everyone. */
    static final double EFFECT = 0.15;

    private static final int ROWS = 2500;
    private static final List<String> NAMES = List.of("y", "t", "z", "a", "b", "c", "v", "w", "s");

    /** Returns the kit's table: a strong instrument and proxies, good overlap, and uneven weights. */
    static Table standard() {
        Random random = new Random(1);
        DoubleUnaryOperator coin = chance -> random.nextDouble() < chance ? 1 : 0;
        double[][] rows = new double[ROWS][];
        for (int row = 0; row < ROWS; row++) {
            double a = 2 * random.nextDouble() - 1;
            double b = 2 * random.nextDouble() - 1;
            double c = coin.applyAsDouble(0.4);
            double u = 2 * random.nextDouble() - 1;
            double z = coin.applyAsDouble(0.5 + 0.2 * a - 0.1 * c);
            double t = coin.applyAsDouble(0.25 + 0.5 * z + 0.1 * b + 0.05 * u);
            double y = coin.applyAsDouble(0.4 + EFFECT * t + 0.15 * a + 0.1 * b + 0.1 * u);
            rows[row] = new double[] {
                y,
                t,
                z,
                a,
                b,
                c,
                u + 0.3 * random.nextGaussian(),
                u + 0.3 * random.nextGaussian(),
                0.5 + random.nextDouble()
            };
        }
        Table table = Table.empty();
        for (String name : NAMES) {
            table = table.with(
                    name,
                    Arrays.stream(rows)
                            .mapToDouble(row -> row[NAMES.indexOf(name)])
                            .toArray());
        }
        return table.with("row", IntStream.range(0, ROWS).asDoubleStream().toArray());
    }

    /** Adds the row numbers, and a copy of the weights if there is such a column, or else ones. */
    static Fixture of(Table table, Optional<String> weights) {
        return new Fixture(table.with(
                        ROW, IntStream.range(0, table.rows()).asDoubleStream().toArray())
                .with(
                        WEIGHT,
                        IntStream.range(0, table.rows())
                                .mapToDouble(row -> weights.map(
                                                name -> table.column(name).value(row))
                                        .orElse(1.0))
                                .toArray()));
    }

    DoubleStream values(String name) {
        Column column = table.column(name);
        return IntStream.range(0, column.size()).mapToDouble(column::value);
    }

    /** Returns whether a term is a column of plain numbers, which a check can change. */
    boolean hasNumbers(String term) {
        return table.names().contains(term)
                && table.column(term) instanceof Column.Numbers numbers
                && numbers.labels().isEmpty();
    }

    Fixture change(String name, DoubleUnaryOperator change) {
        return changeRows(name, row -> change.applyAsDouble(table.column(name).value(row)));
    }

    Fixture changeRows(String name, IntToDoubleFunction value) {
        Column changed =
                Column.adopt(IntStream.range(0, table.rows()).mapToDouble(value).toArray());
        return map(other -> other.equals(name) ? changed : table.column(other));
    }

    /** Returns the rows, and then all of them again. */
    Fixture twice() {
        return select(IntStream.range(0, 2 * table.rows())
                .map(row -> row % table.rows())
                .toArray());
    }

    Fixture shuffled() {
        List<Integer> order =
                new ArrayList<>(IntStream.range(0, table.rows()).boxed().toList());
        Collections.shuffle(order, new Random(2));
        return select(order.stream().mapToInt(Integer::intValue).toArray());
    }

    private Fixture select(int[] rows) {
        return map(name -> table.column(name).select(rows));
    }

    private Fixture map(Function<String, Column> column) {
        Map<String, Column> columns = new LinkedHashMap<>();
        table.names().forEach(name -> columns.put(name, column.apply(name)));
        return new Fixture(Table.of(columns));
    }
}
