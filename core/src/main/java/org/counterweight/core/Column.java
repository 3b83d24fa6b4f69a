package org.counterweight.core;

import java.util.Arrays;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
/** One immutable column of a {@link Table}: numbers or text, either with missing values. */
public abstract sealed class Column {
    private Column() {}

    /** Returns a column with a copy of the values, in which NaN is missing. */
    public static Numbers of(double... values) {
        return new Numbers(values.clone());
    }

    /** Returns a column of text, in which null is missing. */
    public static Text of(@Nullable String... values) {
        Map<String, Integer> codes = new LinkedHashMap<>();
        int[] coded = new int[values.length];
        for (int row = 0; row < values.length; row++) {
            String value = values[row];
            coded[row] = value == null ? -1 : codes.computeIfAbsent(value, unused -> codes.size());
        }
        return new Text(List.copyOf(codes.keySet()), coded);
    }

    /** Returns a column that takes over the array, which the caller must not change again. NaN is missing. */
    public static Numbers adopt(double[] values) {
        return new Numbers(values);
    }

    /** Returns a text column that takes over the codes: positions in the distinct levels, or -1 where missing. */
    public static Text adopt(List<String> levels, int[] codes) {
        return new Text(List.copyOf(levels), codes);
    }

    public abstract int size();

    /** Returns the row's number, or for text its level's position; NaN where the value is missing. */
    public abstract double value(int row);

    /** Returns whether no value is missing or infinite. */
public abstract boolean isComplete();

/** Returns how a {@link #value} of this column is written. */
    public abstract String label(double value);

    /** Copies the {@link #value} of {@code rows[from + i]} to {@code into[i]}, for each i below {@code count}. */
    public abstract void gather(int[] rows, int from, int count, double[] into);

    /** A column of numbers. */
    public static final class Numbers extends Column {
        private final double[] values;

        private final boolean complete;

private Numbers(double[] values) { this.values = values; complete = Arrays.stream(values).allMatch(Double::isFinite); }

@Override public boolean isComplete() { return complete; }

        @Override
        public int size() {
            return values.length;
        }

        @Override
        public double value(int row) {
            return values[row];
        }

        @Override
        public String label(double value) {
            return Double.isFinite(value)
                    ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                    : Double.toString(value);
        }

        @Override
        public void gather(int[] rows, int from, int count, double[] into) {
            for (int i = 0; i < count; i++) {
                into[i] = values[rows[from + i]];
            }
        }
    }

    /** A column of text, held as its distinct levels and a code for each row. */
    public static final class Text extends Column {
        private final List<String> levels;
        private final int[] codes;

        private final boolean complete;

private Text(List<String> levels, int[] codes) { this.levels = levels; this.codes = codes; complete = Arrays.stream(codes).allMatch(code -> code >= 0); }

@Override public boolean isComplete() { return complete; }

        public List<String> levels() {
            return levels;
        }

        @Override
        public int size() {
            return codes.length;
        }

        @Override
        public double value(int row) {
            return codes[row] < 0 ? Double.NaN : codes[row];
        }

        @Override
        public String label(double value) {
            return levels.get((int) value);
        }

        @Override
        public void gather(int[] rows, int from, int count, double[] into) {
            for (int i = 0; i < count; i++) {
                into[i] = value(rows[from + i]);
            }
        }
    }
}
