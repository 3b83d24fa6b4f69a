package org.counterweight.core;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One immutable column of a {@link Table}: numbers or text, either with missing values. */
public abstract sealed class Column {
    private final double[] values;
    private final boolean complete;

    private Column(double[] values) {
        this.values = values;
        int row = 0;
        while (row < values.length && Double.isFinite(values[row])) {
            row++;
        }
        complete = row == values.length;
    }

    /** Returns a column with a copy of the values, in which NaN is missing. */
    public static Numbers of(double... values) {
        return new Numbers(values.clone());
    }

    /** Returns a column of text, in which null is missing. */
    public static Text of(@Nullable String... values) {
        Map<String, Integer> positions = new LinkedHashMap<>();
        double[] codes = new double[values.length];
        for (int row = 0; row < values.length; row++) {
            String value = values[row];
            codes[row] = value == null ? Double.NaN : positions.computeIfAbsent(value, unused -> positions.size());
        }
        return adopt(List.copyOf(positions.keySet()), codes);
    }

    /** Returns a column that takes over the array, which the caller must not change again. NaN is missing. */
    public static Numbers adopt(double[] values) {
        return new Numbers(values);
    }

    /** Returns a text column that takes over the codes: positions in the distinct levels, or NaN where missing. */
    public static Text adopt(List<String> levels, double[] codes) {
        return new Text(List.copyOf(levels), codes);
    }

    public final int size() {
        return values.length;
    }

    /** Returns the row's number, or for text its level's position; NaN where the value is missing. */
    public final double value(int row) {
        return values[row];
    }

    /** Returns whether no value is missing or infinite. */
    public final boolean isComplete() {
        return complete;
    }

    /** Returns how a {@link #value} of this column is written. */
    public abstract String label(double value);

    /**
     * Sets {@code into[j][i]} to {@code (columns[j].value(rows[from + i]) - centres[j]) * factors[j]}, for each i below
     * {@code count}.
     */
    public static void gather(
            Column[] columns, double[] centres, double[] factors, int[] rows, int from, int count, double[][] into) {
        int first = 0;
        for (; first + 4 <= columns.length; first += 4) {
            gatherFour(columns, centres, factors, first, rows, from, count, into);
        }
        for (int j = first; j < columns.length; j++) {
            gatherOne(columns[j].values, centres[j], factors[j], rows, from, count, into[j]);
        }
    }

    /** Four columns in one loop keep four loads in flight, and memory latency is what a pass waits for. */
    private static void gatherFour(
            Column[] columns,
            double[] centres,
            double[] factors,
            int j,
            int[] rows,
            int from,
            int count,
            double[][] into) {
        double[] x0 = columns[j].values,
                x1 = columns[j + 1].values,
                x2 = columns[j + 2].values,
                x3 = columns[j + 3].values;
        double[] y0 = into[j], y1 = into[j + 1], y2 = into[j + 2], y3 = into[j + 3];
        double c0 = centres[j], c1 = centres[j + 1], c2 = centres[j + 2], c3 = centres[j + 3];
        double f0 = factors[j], f1 = factors[j + 1], f2 = factors[j + 2], f3 = factors[j + 3];
        for (int i = 0; i < count; i++) {
            int row = rows[from + i];
            y0[i] = (x0[row] - c0) * f0;
            y1[i] = (x1[row] - c1) * f1;
            y2[i] = (x2[row] - c2) * f2;
            y3[i] = (x3[row] - c3) * f3;
        }
    }

    private static void gatherOne(
            double[] x, double centre, double factor, int[] rows, int from, int count, double[] y) {
        for (int i = 0; i < count; i++) {
            y[i] = (x[rows[from + i]] - centre) * factor;
        }
    }

    /** A column of numbers. */
    public static final class Numbers extends Column {
        private final Map<Double, String> labels;

        private Numbers(double[] values) {
            this(values, Map.of());
        }

        private Numbers(double[] values, Map<Double, String> labels) {
            super(values);
            this.labels = labels;
        }

        /** Returns the column with names for some of its values, as Stata's value labels give. */
        public Numbers withLabels(Map<Double, String> names) {
            return new Numbers(super.values, Map.copyOf(names));
        }

        public Map<Double, String> labels() {
            return labels;
        }

        @Override
        public String label(double value) {
            String name = labels.get(value);
            if (name != null) {
                return name;
            }
            return Double.isFinite(value)
                    ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                    : Double.toString(value);
        }
    }

    /** A column of text, held as its distinct levels and a code for each row. */
    public static final class Text extends Column {
        private final List<String> levels;

        private Text(List<String> levels, double[] codes) {
            super(codes);
            this.levels = levels;
        }

        public List<String> levels() {
            return levels;
        }

        @Override
        public String label(double value) {
            return levels.get((int) value);
        }
    }
}
