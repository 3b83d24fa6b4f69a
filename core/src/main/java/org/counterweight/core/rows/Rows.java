package org.counterweight.core.rows;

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
}
