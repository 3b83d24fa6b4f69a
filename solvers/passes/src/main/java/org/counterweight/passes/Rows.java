package org.counterweight.passes;

import java.util.Optional;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.rows.Pass;
import org.counterweight.core.rows.Summary;

/** An executor of passes over at least one row. The rows of a cluster are consecutive. */
public interface Rows {
    long count();

    /**
     * Runs a pass over every row.
     *
     * @throws java.util.concurrent.CancellationException if the calling thread is interrupted
     */
    <T> T run(Pass<T> pass);

    /** Returns about one row in {@code factor}, spread over the whole. It depends on row order, so only starts use it. */
    Rows thinned(int factor);

    /** Returns whether the rows are elsewhere, so that starting a pass costs more than the sums in it. */
    default boolean isRemote() {
        return false;
    }

    /** Returns a stored column's summary over all the rows, each with weight 1, if that needs no pass. */
    default Optional<Summary> summary(Expr stored) {
        return Optional.empty();
    }

    /** Returns the rows that meet a condition, in this process. They should be few, and there must be one. */
    Rows subset(Expr condition);
}
