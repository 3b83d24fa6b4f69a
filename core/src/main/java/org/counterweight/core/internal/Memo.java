package org.counterweight.core.internal;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Stands for one block of a sample that is too large for formulas to keep their values. It has room for those of one formula, or of none. Threads may share it.
 */
public final class Memo {
    private final boolean keeps;
    private @Nullable Object formula;
    private double[] values = {};

    public Memo(boolean keeps) {
        this.keeps = keeps;
    }

    /** Returns whether the sample is on the heap, so that a costly formula may keep its values too. */
    public boolean hasRoom() {
        return keeps;
    }

    /** Copies the values out if their formula passes a test, and returns whether it did. */
    public synchronized boolean recall(Predicate<Object> wanted, double[] into) {
        if (formula == null || !wanted.test(formula)) {
            return false;
        }
        System.arraycopy(values, 0, into, 0, values.length);
        return true;
    }

    /** Keeps a copy of a formula's values in the block's rows, in place of any other's. */
    public synchronized void keep(Object newFormula, double[] newValues, int rows) {
        if (keeps) {
            values = values.length == rows ? values : new double[rows];
            System.arraycopy(newValues, 0, values, 0, rows);
            formula = newFormula;
        }
    }
}
