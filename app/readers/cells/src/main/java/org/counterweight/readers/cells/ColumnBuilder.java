package org.counterweight.readers.cells;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import org.counterweight.core.Column;
import org.counterweight.core.ColumnWriter;
import org.jspecify.annotations.Nullable;

/**
 * Collects one column's cells, and makes it numbers if every one is a number.
 *
 * <p>Cells are kept as text, by a dictionary, until there are too many distinct numbers for categories. So codes such as
 * 01 and 1.0 stay apart in a column that turns out to be text, and a measured column never holds its strings.
 */
public final class ColumnBuilder {
    private static final Set<String> MISSING =
            Set.of("", "NA", "NaN", "nan", ".", "NULL", "null", "N/A", "n/a", "#N/A");
    private static final int DICTIONARY = 1000;

    private final Set<String> declaredMissing;
    private final NumberFormat format;
    private ColumnWriter values = new ColumnWriter(0);
    /** The code of each distinct cell, while the values are codes; null while they are numbers. */
    private @Nullable Map<String, Integer> codes = new LinkedHashMap<>();

    private boolean text;

    ColumnBuilder(boolean label, Set<String> declaredMissing, NumberFormat format) {
        this.text = label;
        this.declaredMissing = declaredMissing;
        this.format = format;
    }

    /** Returns whether a trimmed cell is missing. */
    public static boolean isMissing(String cell, Set<String> declared) {
        return (cell.length() <= 4 && MISSING.contains(cell)) || (!declared.isEmpty() && declared.contains(cell));
    }

    boolean isText() {
        return text;
    }

    void spill() {
        values.spill();
    }

    void add(String cell) {
        double value = isMissing(cell, declaredMissing) ? Double.NaN : valueOf(cell);
        values.add(value);
        if (!text && codes != null && codes.size() > DICTIONARY) {
            decode(codes);
        }
    }

    private double valueOf(String cell) {
        Map<String, Integer> dictionary = codes;
        if (dictionary == null) {
            double number = format.parse(cell);
            if (!Double.isNaN(number)) {
                return number;
            }
            dictionary = encode();
        }
        Integer code = dictionary.get(cell);
        if (code == null) {
            code = dictionary.size();
            dictionary.put(cell, code);
            text = text || Double.isNaN(format.parse(cell));
        }
        return code;
    }

    Column build() {
        if (!text && codes != null) {
            decode(codes);
        }
        return codes == null ? values.numbers() : values.text(List.copyOf(codes.keySet()));
    }

    private void decode(Map<String, Integer> dictionary) {
        double[] numbers =
                dictionary.keySet().stream().mapToDouble(format::parse).toArray();
        replaceAll(code -> numbers[(int) code]);
        codes = null;
    }

    /** A measured column with text in it will be refused, unless those rows are left out, so its digits are kept. */
    private Map<String, Integer> encode() {
        Map<String, Integer> dictionary = new LinkedHashMap<>();
        Column numbers = Column.of(0);
        replaceAll(number -> dictionary.computeIfAbsent(numbers.label(number), label -> dictionary.size()));
        codes = dictionary;
        return dictionary;
    }

    private void replaceAll(DoubleUnaryOperator change) {
        Column old = values.numbers();
        values = ColumnWriter.like(
                old,
                old.size(),
                row -> Double.isNaN(old.value(row)) ? Double.NaN : change.applyAsDouble(old.value(row)));
    }
}
