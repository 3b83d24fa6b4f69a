package org.counterweight.engine;

import java.nio.IntBuffer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.counterweight.core.Column;
import org.counterweight.core.Table;

/** The distinct values of a column among some rows. */
final class Levels {
    private static final Pattern NUMBER = Pattern.compile("[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?");

    private Levels() {}

    /** A distinct value, with how often it occurs and where it first does. The code is the number behind a value label. */
    record Level(double value, String label, String code, int count, int firstRow) {}

    static boolean isNumber(String text) {
        return text.length() < 400 && NUMBER.matcher(text).matches();
    }

    static int[] allRows(Table table) {
        int[] rows = new int[table.rows()];
        for (int row = 0; row < rows.length; row++) {
            rows[row] = row;
        }
        return rows;
    }

    /**
     * Returns the levels that are not missing: numbers by size, then text, in an order that depends on neither the rows nor
     * the locale. The search stops once it has found more than the limit.
     */
    static List<Level> of(Column column, int[] rows, int limit) {
        Map<Double, int[]> found = new HashMap<>();
        double[] recent = {Double.NaN, Double.NaN};
        int[][] tallies = new int[2][];
        for (int i = 0; i < rows.length && found.size() <= limit; i++) {
            int row = rows[i];
            double value = column.value(row) + 0.0;
            // Most columns that come here have two values; remembering two spares the map.
            if (value == recent[0] || value == recent[1]) {
                tallies[value == recent[0] ? 0 : 1][0]++;
            } else if (!Double.isNaN(value)) {
                recent[1] = recent[0];
                tallies[1] = tallies[0];
                recent[0] = value;
                tallies[0] = found.computeIfAbsent(value, key -> new int[] {0, row});
                tallies[0][0]++;
            }
        }
        Column spelling = column instanceof Column.Text ? column : Column.of(0);
        record Keyed(double number, Level level) {}
        return found.entrySet().stream()
                .map(entry -> new Level(
                        entry.getKey(),
                        column.label(entry.getKey()),
                        spelling.label(entry.getKey()),
                        entry.getValue()[0],
                        entry.getValue()[1]))
                .map(level -> new Keyed(
                        isNumber(level.code) ? Double.parseDouble(level.code) : Double.POSITIVE_INFINITY, level))
                .sorted(Comparator.comparingDouble(Keyed::number).thenComparing(keyed -> keyed.level.label))
                .map(Keyed::level)
                .toList();
    }

    /** Returns the rows at each level, in the order of the levels. Rows without a value are in none. */
    static Map<String, int[]> split(Column column, int[] rows) {
        Map<String, int[]> parts = new LinkedHashMap<>();
        Map<Double, IntBuffer> filling = new HashMap<>();
        for (Level level : of(column, rows, Integer.MAX_VALUE)) {
            int[] part = new int[level.count];
            parts.put(level.label, part);
            filling.put(level.value, IntBuffer.wrap(part));
        }
        for (int row : rows) {
            IntBuffer part = filling.get(column.value(row) + 0.0);
            if (part != null) {
                part.put(row);
            }
        }
        return parts;
    }
}
