package org.counterweight.algebra;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A matrix in which a large category's rows meet only their own level's columns and a border of other terms. Those rows keep just such
 * entries, so it grows with the levels and not with their square. Without such a category it is an ordinary matrix. It is immutable.
 */
public final class Matrix {
    /** The most terms that may each meet every other. A matrix of them takes 72 MB. */
    public static final int MOST_DENSE = 3000;

    /** The most numbers that are held. */
    public static final long MOST_NUMBERS = 4L * MOST_DENSE * MOST_DENSE;

    private static final int[] FULL = {};

    /** A row of zeros may have no values. */
    final double[][] values;

    /** The columns of a level's row, and none for a full one. */
    final int[][] columns;

    /** Which columns are levels'. */
    final BitSet levels;

    private final int width;

    private Matrix(int width, double[][] values, int[][] columns, BitSet levels) {
        this.width = width;
        this.values = values;
        this.columns = columns;
        this.levels = levels;
    }

    /** A matrix, and where it lies in a larger one. */
    public record Part(int top, int left, Matrix matrix) {}

    /** Returns an ordinary matrix, which takes over the arrays. */
    public static Matrix of(double[][] rows) {
        return new Matrix(
                rows.length == 0 ? 0 : rows[0].length,
                rows,
                Stream.generate(() -> FULL).limit(rows.length).toArray(int[][]::new),
                new BitSet());
    }

    /**
     * Returns a matrix that takes over the arrays.
     *
     * @param columns where each row's values lie, or an empty array if the row is full
     * @param levels the columns that are a large category's
     */
    public static Matrix of(int width, double[][] values, int[][] columns, BitSet levels) {
        return new Matrix(width, values, columns, levels);
    }

    /** Says that so many terms cannot each meet every other. */
    public static final class TooLarge extends RuntimeException {
        private TooLarge(long height, long width) {
            super(String.format(
                    Locale.ROOT,
                    "With these options, this estimator holds a table of %,d by %,d numbers for its terms and levels, and the limit is %,d in all. Merge a large category's levels. Or use an estimator that sweeps out fixed effects, with no stage, --interactions or --spark.",
                    height,
                    width,
                    MOST_NUMBERS));
        }
    }

    /** Throws {@link TooLarge} for a full matrix of this size, if it is over the limit. */
    public static void requireDense(long height, long width) {
        if (height * width > MOST_NUMBERS) {
            throw new TooLarge(height, width);
        }
    }

    /** Returns the sum of some parts, which may overlap. */
    public static Matrix assemble(int height, int width, List<Part> parts) {
        if (parts.size() == 1 && parts.get(0).matrix.height() == height && parts.get(0).matrix.width == width) {
            return parts.get(0).matrix;
        }
        BitSet levels = new BitSet();
        parts.forEach(part -> part.matrix.levels.stream().forEach(k -> levels.set(part.left + k)));
        double[][] values = new double[height][];
        int[][] columns = new int[height][];
        double[] sums = new double[width];
        int[] listed = new int[width];
        int[] seenIn = new int[width];
        for (int j = 0; j < height; j++) {
            int count = 0;
            boolean sparse = false;
            for (Part part : parts) {
                int row = j - part.top;
                if (row >= 0 && row < part.matrix.height()) {
                    sparse |= part.matrix.isLevel(row);
                    double[] own = part.matrix.values[row];
                    for (int e = 0; e < own.length; e++) {
                        int k = part.left + part.matrix.column(row, e);
                        if (seenIn[k] != j + 1) {
                            seenIn[k] = j + 1;
                            listed[count++] = k;
                            sums[k] = 0;
                        }
                        sums[k] += own[e];
                    }
                }
            }
            columns[j] = sparse ? Arrays.copyOf(listed, count) : FULL;
            values[j] = new double[sparse || count == 0 ? count : width];
            for (int e = 0; e < count; e++) {
                values[j][sparse ? e : listed[e]] = sums[listed[e]];
            }
        }
        return new Matrix(width, values, columns, levels);
    }

    public int height() {
        return values.length;
    }

    public int width() {
        return width;
    }

    boolean isLevel(int row) {
        return columns[row].length > 0;
    }

    /** Returns whether it is square, with levels among both its rows and its columns. */
    boolean isBordered() {
        return height() == width
                && !levels.isEmpty()
                && IntStream.range(0, width).filter(this::isLevel).count() == levels.cardinality();
    }

    int column(int row, int entry) {
        return isLevel(row) ? columns[row][entry] : entry;
    }

    public double get(int row, int column) {
        if (!isLevel(row)) {
            return values[row].length == 0 ? 0 : values[row][column];
        }
        for (int e = 0; e < values[row].length; e++) {
            if (columns[row][e] == column) {
                return values[row][e];
            }
        }
        return 0;
    }

    public double[] row(int row) {
        double[] full = new double[width];
        for (int e = 0; e < values[row].length; e++) {
            full[column(row, e)] = values[row][e];
        }
        return full;
    }

    /** Returns a copy with every entry. */
    public double[][] toArray() {
        requireDense(height(), width);
        return IntStream.range(0, height()).mapToObj(this::row).toArray(double[][]::new);
    }

    /** Returns a matrix of one row as a column. */
    public Matrix asColumn() {
        double[] entries = row(0);
        int[] only = {0};
        double[][] rows = new double[width][];
        int[][] at = new int[width][];
        for (int j = 0; j < width; j++) {
            rows[j] = new double[] {entries[j]};
            at[j] = levels.get(j) ? only : FULL;
        }
        return new Matrix(1, rows, at, new BitSet());
    }

    public Matrix times(double factor) {
        double[][] scaled = copy();
        for (double[] row : scaled) {
            Elimination.scale(row, factor, 0, row.length);
        }
        return new Matrix(width, scaled, columns, levels);
    }

    /** Returns the matrix with each entry of its diagonal changed by a function of its position and its value. */
    public Matrix withDiagonal(ToDoubleBiFunction<Integer, Double> change) {
        double[][] changed = copy();
        for (int j = 0; j < changed.length; j++) {
            for (int e = 0; e < changed[j].length; e++) {
                changed[j][e] = column(j, e) == j ? change.applyAsDouble(j, changed[j][e]) : changed[j][e];
            }
        }
        return new Matrix(width, changed, columns, levels);
    }

    private double[][] copy() {
        return Arrays.stream(values).map(double[]::clone).toArray(double[][]::new);
    }

    /** Returns {@code A' x}. */
    public double[] preMultiply(double[] x) {
        double[] product = new double[width];
        for (int j = 0; j < values.length; j++) {
            for (int e = 0; e < values[j].length; e++) {
                product[column(j, e)] += x[j] * values[j][e];
            }
        }
        return product;
    }

    /** Returns {@code A x}. */
    public double[] multiply(double[] x) {
        double[] product = new double[values.length];
        for (int j = 0; j < values.length; j++) {
            for (int e = 0; e < values[j].length; e++) {
                product[j] += values[j][e] * x[column(j, e)];
            }
        }
        return product;
    }
}
