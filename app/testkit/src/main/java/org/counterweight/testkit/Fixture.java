package org.counterweight.testkit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Table;

/** The kit's table: a strong instrument and proxies, good overlap, and uneven weights. */
final class Fixture {
    static final int ROWS = 2500;

    private static final List<String> NAMES = List.of("y", "t", "z", "a", "b", "c", "v", "w", "s", "row");

    private final List<double[]> rows;

    private Fixture(List<double[]> rows) {
        this.rows = rows;
    }

    static Fixture standard() {
        Random random = new Random(1);
        DoubleUnaryOperator coin = chance -> random.nextDouble() < chance ? 1 : 0;
        return new Fixture(IntStream.range(0, ROWS)
                .mapToObj(row -> {
                    double a = 2 * random.nextDouble() - 1;
                    double b = 2 * random.nextDouble() - 1;
                    double c = coin.applyAsDouble(0.4);
                    double u = 2 * random.nextDouble() - 1;
                    double z = coin.applyAsDouble(0.5 + 0.2 * a - 0.1 * c);
                    double t = coin.applyAsDouble(0.25 + 0.5 * z + 0.1 * b + 0.05 * u);
                    double y = coin.applyAsDouble(0.4 + 0.15 * t + 0.15 * a + 0.1 * b + 0.1 * u);
                    return new double[] {
                        y,
                        t,
                        z,
                        a,
                        b,
                        c,
                        u + 0.3 * random.nextGaussian(),
                        u + 0.3 * random.nextGaussian(),
                        0.5 + random.nextDouble(),
                        row
                    };
                })
                .toList());
    }

    Fixture change(String name, DoubleUnaryOperator change) {
        int column = NAMES.indexOf(name);
        List<double[]> copies = rows.stream().map(double[]::clone).toList();
        copies.forEach(row -> row[column] = change.applyAsDouble(row[column]));
        return new Fixture(copies);
    }

    Fixture plus(Fixture more) {
        return new Fixture(Stream.concat(rows.stream(), more.rows.stream()).toList());
    }

    Fixture shuffled() {
        List<double[]> copy = new ArrayList<>(rows);
        Collections.shuffle(copy, new Random(2));
        return new Fixture(copy);
    }

    Table table() {
        Table table = Table.empty();
        for (String name : NAMES) {
            table = table.with(
                    name,
                    rows.stream().mapToDouble(row -> row[NAMES.indexOf(name)]).toArray());
        }
        return table;
    }
}
