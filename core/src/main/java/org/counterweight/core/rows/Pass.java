package org.counterweight.core.rows;

import java.io.Serializable;
import org.counterweight.core.expr.RowBlock;

/**
 * A function of one block of rows that returns a mergeable sum: the only way to reach a sample's rows.
 *
 * <p>Blocks run on many threads, so {@link #over} must not change shared state. Sums of neighbouring rows are merged
 * in a fixed order, whatever the number of threads.
 */
public interface Pass<T> extends Serializable {
    T over(RowBlock block);

    /** Joins the sum of some rows and that of the rows just after them. It may change and return either. */
    T merge(T earlier, T later);

    /** Returns the {@link #merge} of a sum and that of the next block. It may add the block in place. */
    default T extend(T earlier, RowBlock block) {
        return merge(earlier, over(block));
    }

    /** Returns how many neighbouring blocks should be merged one after another, and not in pairs. A large sum is then made once for them all. */
    default int grain() {
        return 1;
    }
}
