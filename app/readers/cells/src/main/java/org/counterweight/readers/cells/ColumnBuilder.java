package org.counterweight.readers.cells;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import org.counterweight.core.Column;
import org.jspecify.annotations.Nullable;

/**
 * Collects one column's cells, and makes it numbers if every one is a number.
 *
 * <p>Cells are kept as text, by a dictionary, until there are too many distinct numbers for categories. So codes such as
 * 01 and 1.0 stay apart in a column that turns out to be text, and a measured column never holds its strings.
 */
final class ColumnBuilder {
    private static final Set<String> MISSING =
            Set.of("", "NA", "NaN", "nan", ".", "NULL", "null", "N/A", "n/a", "#N/A");
    private static final int DICTIONARY = 1000;
    private static final int CHUNK = 8192;

    private final Set<String> declaredMissing;
    private final NumberFormat format;
    private final List<double[]> chunks = new ArrayList<>();
    private double[] chunk = new double[0];
    private int size;
    /** The code of each distinct cell, while the chunks hold codes; null while they hold numbers. */
    private @Nullable Map<String, Integer> codes = new LinkedHashMap<>();

    private boolean text;

    ColumnBuilder(boolean label, Set<String> declaredMissing, NumberFormat format) {
        this.format = format;
        this.text = label;
        this.declaredMissing = declaredMissing;
    }

    boolean isText() {
        return text;
    }

    void add(String cell) {
        boolean missing = (cell.length() <= 4 && MISSING.contains(cell))
                || (!declaredMissing.isEmpty() && declaredMissing.contains(cell));
        double value = missing ? Double.NaN : valueOf(cell);
        if (size % CHUNK == 0) {
            chunk = new double[CHUNK];
            chunks.add(chunk);
        }
        chunk[size++ % CHUNK] = value;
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
        double[] values = new double[size];
        for (int from = 0; from < size; from += CHUNK) {
            System.arraycopy(chunks.get(from / CHUNK), 0, values, from, Math.min(CHUNK, size - from));
        }
        chunks.clear();
        return codes == null ? Column.adopt(values) : Column.adopt(List.copyOf(codes.keySet()), values);
    }

    private void decode(Map<String, Integer> dictionary) {
        double[] numbers =
                dictionary.keySet().stream().mapToDouble(format::parse).toArray();
        replaceAll(code -> numbers[(int) code]);
        codes = null;
    }

    private Map<String, Integer> encode() {
        Map<String, Integer> dictionary = new LinkedHashMap<>();
        Column numbers = Column.of(0);
        replaceAll(number -> dictionary.computeIfAbsent(numbers.label(number), label -> dictionary.size()));
        codes = dictionary;
        return dictionary;
    }

    private void replaceAll(DoubleUnaryOperator change) {
        for (int row = 0; row < size; row++) {
            double[] part = chunks.get(row / CHUNK);
            part[row % CHUNK] = Double.isNaN(part[row % CHUNK]) ? Double.NaN : change.applyAsDouble(part[row % CHUNK]);
        }
    }
}
