package org.counterweight.core.model;

import java.util.List;
import org.counterweight.core.expr.Expr;

/**
 * The split of a sample by its treatment or instrument.
 *
 * @param column the name of the column
 * @param all the arms; the first is the control or reference arm, and the second the treated one
 */
public record Arms(String column, List<Arm> all) {
    public Arms {
        all = List.copyOf(all);
    }

    /** Returns all rows as one arm, for weights that do not depend on a split. */
    public static Arms whole(String column, long rows) {
        return new Arms(column, List.of(new Arm("all", "the rows", Expr.one(), rows)));
    }

    /** Returns the control arm, or the arm in which the instrument is off. */
    public Arm control() {
        return all.get(0);
    }

    /** Returns the treated arm, or the arm in which the instrument is on. */
    public Arm treated() {
        return all.get(1);
    }

    /** Returns T or Z: 1 in the {@link #treated} arm and 0 elsewhere. */
    public Expr indicator() {
        return treated().indicator();
    }

    /** Returns {@code 2T - 1}. */
    public Expr sign() {
        return indicator().standardised(0.5, 0.5);
    }

    /** Returns the number of rows in the smallest arm. */
    public long smallest() {
        return all.stream().mapToLong(Arm::rows).min().orElseThrow();
    }
}
