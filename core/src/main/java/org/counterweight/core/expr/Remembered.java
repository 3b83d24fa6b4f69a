package org.counterweight.core.expr;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.counterweight.core.internal.Memo;
import org.jspecify.annotations.Nullable;

/** A formula whose values are kept between passes on the blocks that an executor marks as worth it. */
final class Remembered extends Expr {
    /** These stand for the constant arrays, of which each thread has its own. */
    private static final double[] ZEROS = {0};

    private static final double[] ONES = {1};

    private transient volatile @Nullable Map<Object, double[]> kept;

    private final boolean costly;

    Remembered(Expr formula, boolean costly) {
        super(List.of(formula));
        this.costly = costly;
    }

    @Override
    RowBlock.@Nullable Stored stored(RowBlock block) {
        return block.hasRoom() ? null : argument(0).stored(block);
    }

    @Override
    double[] compute(RowBlock block) {
        Object identity = block.identity();
        if (identity == null) {
            return block.values(argument(0));
        }
        Map<Object, double[]> blocks = kept;
        if (blocks == null) {
            // If two threads meet here, one block is merely computed again.
            blocks = new ConcurrentHashMap<>();
            kept = blocks;
        }
        double[] values = blocks.get(identity);
        if (values == null) {
            double[] fresh = block.values(argument(0));
            boolean room = block.hasRoom() || (costly && identity instanceof Memo memo && memo.hasRoom());
            if (!room && fresh != block.zeros() && fresh != block.ones()) {
                return fresh;
            }
            values = fresh == block.zeros() ? ZEROS : fresh == block.ones() ? ONES : Arrays.copyOf(fresh, block.size());
            blocks.put(identity, values);
        }
        return values == ZEROS ? block.zeros() : values == ONES ? block.ones() : values;
    }

    @Override
    @Nullable
    Level level() {
        return argument(0).level();
    }

    @Override
    Expr chain(int position, Expr inner) {
        return inner;
    }
}
