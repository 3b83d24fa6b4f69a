package org.counterweight.engine;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.ColumnWriter;
import org.counterweight.core.expr.Variable;
import org.counterweight.core.math.Keys;
import org.counterweight.engine.parts.Change;
import org.counterweight.engine.parts.Part;

/**
 * How columns are stored for passes, which know only numbers. Text is stored as a hash of itself, so that parts agree on
 * it without a shared dictionary, and a cluster's bootstrap weight does not depend on the order of the rows.
 */
final class Storage {
    /** No column of a file can have these names. */
    static final Variable CLUSTER = Variable.named("\0cluster");

    static final Variable GROUP = Variable.named("\0group");

    private static final String KEYS = "\0keys ";

    private Storage() {}

    /** Returns an ordinary positive number with 61 bits of a text's hash. Among a million texts, two share one with chance 2e-7. */
    static double key(String text) {
        long hash = text.length();
        for (int i = 0; i < text.length(); i++) {
            hash = Keys.derive(hash, text.charAt(i));
        }
        return Double.longBitsToDouble((hash >>> 2) | (1L << 52));
    }

    /** Returns the change that adds a column of keys for each text column, the clusters and the groups. */
    static Change addKeys(Plan plan, Part shape) {
        Map<String, String> sources = new LinkedHashMap<>();
        plan.valueColumns().stream()
                .filter(name -> shape.column(name) instanceof Column.Text)
                .forEach(name -> sources.put(KEYS + name, name));
        Optional.ofNullable(plan.call().cluster).ifPresent(name -> sources.put(CLUSTER.name(), name));
        plan.by().ifPresent(name -> sources.put(GROUP.name(), name));
        return part -> {
            Part keyed = part;
            for (Map.Entry<String, String> source : sources.entrySet()) {
                keyed = keyed.with(source.getKey(), keys(TermEvaluator.spelled(part.column(source.getValue()))));
            }
            return keyed;
        };
    }

    private static Column keys(Column column) {
        Map<Double, Double> known = new HashMap<>(Map.of(Double.NaN, Double.NaN));
        return ColumnWriter.like(
                        column,
                        column.size(),
                        row -> known.computeIfAbsent(column.value(row), value -> key(column.label(value))))
                .numbers();
    }

    /** Returns a column as passes see it, in a part that has its keys. */
    static Column stored(Part part, String name) {
        return part.column(part.column(name) instanceof Column.Text ? KEYS + name : name);
    }

    /** Returns the change that leaves only numbers: each text column's keys take its place. */
    static Change numbersOnly(Plan plan) {
        List<String> values = plan.valueColumns();
        return part -> {
            Map<String, Column> stored = new LinkedHashMap<>();
            values.forEach(name -> stored.put(name, stored(part, name)));
            Stream.of(CLUSTER.name(), GROUP.name())
                    .filter(part.names()::contains)
                    .forEach(name -> stored.put(name, part.column(name)));
            return part.withColumns(stored);
        };
    }
}
