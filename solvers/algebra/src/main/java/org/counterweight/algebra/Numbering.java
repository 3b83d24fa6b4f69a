package org.counterweight.algebra;

import java.util.Arrays;

/** Numbers distinct values from 0 in the order in which they come, without an object for each. It belongs to one thread. */
public final class Numbering {
    private double[] values = new double[8];

    /** An open-addressed table of one more than each value's number, at most half full. */
    private int[] slots = new int[16];

    private int count;
    private int latest;

    /** Starts with no values. */
    public Numbering() {}

    /** Returns a value's number, which is the {@link #count} so far if it is new.  */
    public int of(double value) {
        if (count > 0 && values[latest] == value) {
            return latest;
        }
        int slot = slot(value);
        if (slots[slot] != 0) {
            latest = slots[slot] - 1;
            return latest;
        }
        latest = count;
        values[count++] = value;
        slots[slot] = count;
        if (count == values.length) {
            grow();
        }
        return latest;
    }

    private int slot(double value) {
        long bits = Double.doubleToLongBits(value + 0.0);
        int slot = (int) (((bits ^ (bits >>> 32)) * 0x9E3779B97F4A7C15L) >>> 33) & (slots.length - 1);
        while (slots[slot] != 0 && Double.doubleToLongBits(values[slots[slot] - 1] + 0.0) != bits) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    private void grow() {
        values = Arrays.copyOf(values, 2 * count);
        slots = new int[4 * count];
        for (int number = 0; number < count; number++) {
            slots[slot(values[number])] = number + 1;
        }
    }

    public int count() {
        return count;
    }

    /** Returns the values in the order of their numbers. */
    public double[] values() {
        return Arrays.copyOf(values, count);
    }
}
