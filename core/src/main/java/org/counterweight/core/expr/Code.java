package org.counterweight.core.expr;

import java.util.Arrays;
import java.util.List;

/** The position of a column's value among some levels, or their number if it is none of them. */
final class Code extends Expr {
    private final double[] levels;

    /** An open-addressed table of positions, at most a quarter full. An empty slot holds the number of levels. */
    private final int[] slots;

    Code(Expr column, double[] levels) {
        super(List.of(column));
        this.levels = levels.clone();
        slots = new int[8 * Integer.highestOneBit(Math.max(1, levels.length))];
        Arrays.fill(slots, levels.length);
        for (int position = 0; position < levels.length; position++) {
            int slot = slot(levels[position]);
            if (slots[slot] != levels.length || Double.isNaN(levels[position])) {
                throw new IllegalArgumentException("Levels must be distinct numbers, unlike " + levels[position]);
            }
            slots[slot] = position;
        }
    }

    /** Returns the number of codes, which is one more than that of the levels. */
    int count() {
        return levels.length + 1;
    }

    private int slot(double value) {
        long bits = Double.doubleToRawLongBits(value + 0.0);
        int slot = (int) (((bits ^ (bits >>> 32)) * 0x9E3779B97F4A7C15L) >>> 40) & (slots.length - 1);
        while (slots[slot] != levels.length && levels[slots[slot]] != value) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    @Override
    double[] compute(RowBlock block) {
        double[] values = block.values(argument(0));
        double[] out = block.scratch();
        for (int i = 0, size = block.size(); i < size; i++) {
            out[i] = slots[slot(values[i])];
        }
        return out;
    }

    @Override
    Expr on(List<Expr> replacements) {
        return new Code(replacements.get(0), levels);
    }

    double level(int position) {
        return levels[position];
    }
}
