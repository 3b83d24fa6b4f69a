package org.counterweight.core.expr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Some consecutive rows of a sample, held by column, on which formulas are evaluated.
 *
 * <p>A block belongs to one thread. Its arrays may be longer than {@link #size()}, and are reused for the next rows, so
 * a pass must not keep them.
 */
public final class RowBlock {
    /** Where an executor keeps the stored columns of the current rows. */
    @FunctionalInterface
    public interface Source {
        /** Fills each request. They come together because memory serves several columns at once faster than in turn. */
        void read(List<Read> reads);
    }

    /** A request for {@code (x - centre) * factor} of each stored x. Standardising here saves a sweep in most passes. */
    @SuppressWarnings("ArrayRecordComponent") // The array is the place to write to.
    public record Read(Variable variable, double centre, double factor, double[] into) {}

    private final int capacity;
    private final List<double[]> arrays = new ArrayList<>();
    private final Map<Expr, double[]> computed = new HashMap<>();
    private final double[] zeros;
    private final double[] ones;
    private @Nullable Object identity;
    private int lent;
    private int size;
    private Source source = reads -> {};

    /** Makes an empty block, for an executor to {@link #load}. */
    public RowBlock(int capacity) {
        this.capacity = capacity;
        zeros = new double[capacity];
        ones = new double[capacity];
        Arrays.fill(ones, 1);
    }

    /** Moves the block to other rows. Only executors call this. */
    public void load(int rows, Source columns) {
        load(rows, columns, null);
    }

    /** The same, with an object that stands for these rows if remembered formulas should keep their values. */
    public void load(int rows, Source columns, @Nullable Object rowsIdentity) {
        identity = rowsIdentity;
        size = Objects.checkIndex(rows, capacity + 1);
        source = columns;
        lent = 0;
        computed.clear();
    }

    public int size() {
        return size;
    }

    /** Returns a formula's value in each row. The array must not be changed. */
    public double[] values(Expr formula) {
        double[] values = computed.get(formula);
        if (values == null) {
            values = formula.compute(this);
            computed.put(formula, values);
        }
        return values;
    }

    /** Returns the {@link #values(Expr)} of each formula. */
    public double[][] values(List<Expr> formulas) {
        List<Read> reads = new ArrayList<>();
        for (Expr formula : formulas) {
            Read read = computed.containsKey(formula) ? null : formula.read(this);
            if (read != null) {
                reads.add(read);
                computed.put(formula, read.into());
            }
        }
        if (!reads.isEmpty()) {
            source.read(reads);
        }
        double[][] columns = new double[formulas.size()][];
        for (int j = 0; j < columns.length; j++) {
            columns[j] = values(formulas.get(j));
        }
        return columns;
    }

    /** Lends an array with room for every row and arbitrary contents. */
    public double[] scratch() {
        if (lent == arrays.size()) {
            arrays.add(new double[capacity]);
        }
        return arrays.get(lent++);
    }

    /** Returns whether a column is zero in every row. */
    public boolean isZero(double[] column) {
        return column == zeros || Loops.leading(true, column, size) == size;
    }

    @Nullable
    Object identity() {
        return identity;
    }

    double[] zeros() {
        return zeros;
    }

    double[] ones() {
        return ones;
    }

    /** Returns the shared array of zeros or ones in place of an indicator that is constant, which later steps can skip. */
    double[] simplified(double[] indicator) {
        boolean off = indicator[0] == 0;
        return Loops.leading(off, indicator, size) < size ? indicator : off ? zeros : ones;
    }

    double[] filled(double value) {
        double[] out = scratch();
        Arrays.fill(out, 0, size, value);
        return out;
    }
}
