package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.counterweight.algebra.Numbering;

/** A split of some rows, held in memory, by a label. Groups are numbered from 0 in the order in which they are met. */
final class Split {

    private final int[] codes;
    private final int count;

    private Split(int[] codes, int count) {
        this.codes = codes;
        this.count = count;
    }

    static Split of(double[] labels) {
        Numbering numbering = new Numbering();
        int[] codes = new int[labels.length];
        for (int row = 0; row < codes.length; row++) {
            codes[row] = numbering.of(labels[row]);
        }
        return new Split(codes, numbering.count());
    }

    /** Returns all of so many rows as one group. */
    static Split whole(int rows) {
        return new Split(new int[rows], 1);
    }

    /** Returns each of so many rows as a group of its own. */
    static Split singly(int rows) {
        return new Split(IntStream.range(0, rows).toArray(), rows);
    }

    int count() {
        return count;
    }

    int of(int row) {
        return codes[row];
    }

    /** Returns whether each group lies within one group of another split. */
    boolean isWithin(Split other) {
        return straddling(other).isEmpty();
    }

    /** Returns the groups that have rows in several of another split's. */
    BitSet straddling(Split other) {
        int[] first = new int[count];
        BitSet straddling = new BitSet();
        for (int row = 0, met = 0; row < codes.length; row++) {
            if (codes[row] == met) {
                first[met++] = other.codes[row];
            } else if (first[codes[row]] != other.codes[row]) {
                straddling.set(codes[row]);
            }
        }
        return straddling;
    }

    /** Shows each group's rows with weight to an action, if it has any. */
    void forEach(double[] weights, Consumer<int[]> action) {
        int[] ends = new int[count + 1];
        for (int row = 0; row < codes.length; row++) {
            ends[codes[row] + 1] += weights[row] == 0 ? 0 : 1;
        }
        for (int group = 0; group < count; group++) {
            ends[group + 1] += ends[group];
        }
        int[] sorted = new int[ends[count]];
        for (int row = 0; row < codes.length; row++) {
            if (weights[row] != 0) {
                sorted[ends[codes[row]]++] = row;
            }
        }
        for (int group = 0, from = 0; group < count; from = ends[group++]) {
            if (ends[group] > from) {
                action.accept(Arrays.copyOfRange(sorted, from, ends[group]));
            }
        }
    }
}
