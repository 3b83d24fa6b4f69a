package org.counterweight.core;

import java.io.Serializable;
import java.math.BigDecimal;
import java.nio.DoubleBuffer;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One immutable column of a {@link Table}: numbers or text, either with missing values. One on the heap can be serialised, for another process of the same version. */
public abstract sealed class Column implements Serializable {
    /**
     * The values are in the mapping if there is one, and else at the start of the array.
     *
     * @param spilled whether the heap is too small for such columns
     */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Storage(
            double[] values, @Nullable DoubleBuffer mapped, boolean spilled, int size, boolean complete, Spread summary)
            implements Serializable {
        static Storage of(double[] values) {
            RunningSummary summary = new RunningSummary();
            summary.add(values, 0, values.length);
            Spread spread = summary.finish();
            return new Storage(
                    values, null, false, values.length, isComplete(spread, DoubleBuffer.wrap(values)), spread);
        }

        static Storage of(DoubleBuffer values, boolean spilled) {
            RunningSummary summary = new RunningSummary();
            double[] piece = new double[1024];
            for (int from = 0; from < values.limit(); from += piece.length) {
                int count = Math.min(piece.length, values.limit() - from);
                values.get(from, piece, 0, count);
                summary.add(piece, 0, count);
            }
            Spread spread = summary.finish();
            return new Storage(new double[0], values, spilled, values.limit(), isComplete(spread, values), spread);
        }

        /** A finite mean proves it, but finite values may have a sum that is not. */
        private static boolean isComplete(Spread spread, DoubleBuffer values) {
            return Double.isFinite(spread.mean())
                    || IntStream.range(0, values.limit()).allMatch(row -> Double.isFinite(values.get(row)));
        }
    }

    /** The mean of a column's values, their standard deviation with no degrees-of-freedom factor, and their range. */
    public record Spread(double mean, double deviation, double min, double max) implements Serializable {}

    private final Storage storage;
    private final double[] values;
    private final @Nullable DoubleBuffer mapped;

    private Column(Storage storage) {
        this.storage = storage;
        values = storage.values;
        mapped = storage.mapped;
    }

    /** Returns a column with a copy of the values, in which NaN is missing. */
    public static Numbers of(double... values) {
        return adopt(values.clone());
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
        return new Numbers(Storage.of(values));
    }

    /**
     * Returns a column that reads a buffer's remaining values where they are, as in a mapped file. They must not change. NaN is missing.
     *
     * @param spilled whether the table is too large for the heap, so that columns which are computed from this one go to disk
     */
    public static Numbers adopt(DoubleBuffer values, boolean spilled) {
        return new Numbers(Storage.of(values.slice(), spilled));
    }

    /** Returns a text column that takes over the codes: positions in the distinct levels, or NaN where missing. */
    public static Text adopt(List<String> levels, double[] codes) {
        return new Text(Storage.of(codes), List.copyOf(levels));
    }

    public final int size() {
        return storage.size;
    }

    /** Returns the row's number, or for text its level's position; NaN where the value is missing. */
    public final double value(int row) {
        return mapped == null ? values[Objects.checkIndex(row, storage.size)] : mapped.get(row);
    }

    /** Returns whether no value is missing or infinite. */
    public final boolean isComplete() {
        return storage.complete;
    }

    /** Returns the spread of the {@link #value}s, which was found as they arrived, if the column is complete. */
    public final Optional<Spread> spread() {
        return storage.complete && storage.size > 0 ? Optional.of(storage.summary) : Optional.empty();
    }

    /** Returns whether the values are in a temporary file; see {@link ColumnWriter}. */
    public final boolean isSpilled() {
        return storage.spilled;
    }

    /** Returns a column of the same kind with these rows, in this order. */
    public abstract Column select(int[] rows);

    /** Returns how a {@link #value} of this column is written. */
    public abstract String label(double value);

    /**
     * Sets {@code into[j][i]} to {@code (columns[j].value(rows[from + i]) - centres[j]) * factors[j]}, for each i below
     * {@code count}.
     */
    public static void gather(
            Column[] columns, double[] centres, double[] factors, int[] rows, int from, int count, double[][] into) {
        // Each kind goes four at a time, and the last four are padded with a column that is then written twice.
        for (boolean onHeap : new boolean[] {true, false}) {
            int[] group = new int[4];
            int held = 0;
            for (int j = 0; j < columns.length; j++) {
                if ((columns[j].mapped == null) == onHeap) {
                    group[held++] = j;
                }
                if (held == 4 || (j == columns.length - 1 && held > 1)) {
                    Arrays.fill(group, held, 4, group[held - 1]);
                    Gathers.four(columns, centres, factors, group, rows, from, count, into);
                    held = 0;
                }
            }
            if (held == 1) {
                int j = group[0];
                Gathers.one(columns[j].storage, centres[j], factors[j], rows, from, count, into[j]);
            }
        }
    }

    Storage storage() {
        return storage;
    }

    private ColumnWriter copy(int[] rows) {
        return ColumnWriter.like(this, rows.length, i -> value(rows[i]));
    }

    /** A column of numbers, or of dates as days since the start of 1970. */
    public static final class Numbers extends Column {
        private static final double MILLISECONDS_A_DAY = 86_400_000;

        private final Map<Double, String> labels;
        private final @Nullable Text spelling;
        private final @Nullable Serials serials;

        /** How the file itself counted its dates. Both parts are NaN if it did not. */
        private record Serials(double origin, double perDay) implements Serializable {}

        Numbers(Storage storage) {
            this(storage, Map.of(), null, null);
        }

        private Numbers(
                Storage storage, Map<Double, String> labels, @Nullable Text spelling, @Nullable Serials serials) {
            super(storage);
            this.labels = labels;
            this.spelling = spelling;
            this.serials = serials;
        }

        /** Returns the column with names for some of its values, as Stata's value labels give. */
        public Numbers withLabels(Map<Double, String> names) {
            return new Numbers(super.storage, Map.copyOf(names), spelling, serials);
        }

        /** Returns the column with each row as its file wrote it. Where labels are wanted, 250.1 and 250.10 then stay apart. */
        public Numbers withSpelling(Text written) {
            if (written.size() != size()) {
                throw new IllegalArgumentException(written.size() + " spellings for " + size() + " rows");
            }
            return new Numbers(super.storage, labels, written, serials);
        }

        /** Returns the column as dates: its values are days since the start of 1970, with the time of day as a fraction. */
        public Numbers asDates() {
            return asDates(Double.NaN, Double.NaN);
        }

        /** Returns the column as dates that its file stored as so many units for each day after an origin, itself a date. */
        public Numbers asDates(double origin, double unitsPerDay) {
            return new Numbers(super.storage, labels, spelling, new Serials(origin, unitsPerDay));
        }

        public Map<Double, String> labels() {
            return labels;
        }

        public Optional<Text> spelling() {
            return Optional.ofNullable(spelling);
        }

        public boolean isDates() {
            return serials != null;
        }

        /** Returns the date that the column's file would store as a number, or NaN if it stores none that way. */
        public double dateOfSerial(double number) {
            return serials == null ? Double.NaN : serials.origin + number / serials.perDay;
        }

        @Override
        public Numbers select(int[] rows) {
            return new Numbers(
                    ((Column) super.copy(rows).numbers()).storage,
                    labels,
                    spelling == null ? null : spelling.select(rows),
                    serials);
        }

        @Override
        public String label(double value) {
            String name = labels.get(value);
            if (name != null) {
                return name;
            }
            if (!Double.isFinite(value)) {
                return Double.toString(value);
            }
            if (serials == null) {
                return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
            }
            LocalDateTime time = LocalDateTime.ofInstant(
                    Instant.ofEpochMilli(Math.round(value * MILLISECONDS_A_DAY)), ZoneOffset.UTC);
            return time.toLocalTime().equals(LocalTime.MIDNIGHT)
                    ? time.toLocalDate().toString()
                    : time.toString();
        }
    }

    /** A column of text, held as its distinct levels and a code for each row. */
    public static final class Text extends Column {
        private final List<String> levels;
        private final double @Nullable [] numbers;
        private final boolean ordered;

        Text(Storage storage, List<String> levels) {
            this(storage, levels, null, false);
        }

        private Text(Storage storage, List<String> levels, double @Nullable [] numbers, boolean ordered) {
            super(storage);
            this.levels = levels;
            this.numbers = numbers;
            this.ordered = ordered;
        }

        /** Returns the column with the number that each level spells in its file, or NaN for a word. */
        public Text withNumbers(double[] ofLevels) {
            if (ofLevels.length != levels.size()) {
                throw new IllegalArgumentException(ofLevels.length + " numbers for " + levels.size() + " levels");
            }
            return new Text(super.storage, levels, ofLevels.clone(), ordered);
        }

        /** Returns the column with its levels' order as the one in which results list them. No estimate depends on that. */
        public Text inOrder() {
            return new Text(super.storage, levels, numbers, true);
        }

        public boolean isOrdered() {
            return ordered;
        }

        public List<String> levels() {
            return levels;
        }

        /** Returns what {@link #withNumbers} gave, if it was called. */
        public Optional<double[]> numbers() {
            return Optional.ofNullable(numbers).map(double[]::clone);
        }

        @Override
        public Text select(int[] rows) {
            return new Text(((Column) super.copy(rows).numbers()).storage, levels, numbers, ordered);
        }

        @Override
        public String label(double value) {
            return levels.get((int) value);
        }
    }
}
