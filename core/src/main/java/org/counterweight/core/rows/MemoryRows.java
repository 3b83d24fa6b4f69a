package org.counterweight.core.rows;

import java.util.concurrent.CancellationException;
import org.counterweight.core.Column;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.stream.IntStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import java.util.Objects;
import java.util.Queue;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.expr.Variable;
/** Runs passes on columns in memory. It copies no column: each block gathers its rows when a formula needs them. */
public final class MemoryRows implements Rows {
    /** Rows in a block. Fifty columns of them, twice over, fit a core's second-level cache. */
    private static final int BLOCK = 512;
    /** Fewer blocks than this are not worth handing to another thread. */
    private static final int SERIAL_BLOCKS = 2;

    private final Map<Variable, Column> columns;
    private final int[] order;
    private final @Nullable ForkJoinPool pool;
    private final Queue<RowBlock> idle;

    private MemoryRows(Map<Variable, Column> columns, int[] order, @Nullable ForkJoinPool pool, Queue<RowBlock> idle) {
        this.columns = columns;
        this.order = order;
        this.pool = pool;
        this.idle = idle;
    }

    /**
     * Returns the given rows of the columns, in the given order.
     *
     * @param pool the threads to use, or null for the caller's alone
     */
    public static MemoryRows of(Map<Variable, Column> columns, int[] rows, @Nullable ForkJoinPool pool) {
        if (rows.length == 0) {
            throw new IllegalArgumentException("A sample needs at least one row");
        }
        return new MemoryRows(Map.copyOf(columns), rows.clone(), pool, new ConcurrentLinkedQueue<>());
    }

    @Override
    public long count() {
        return order.length;
    }

    @Override
    public <T> T run(Pass<T> pass) {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("The estimate was interrupted");
        }
        int blocks = (order.length + BLOCK - 1) / BLOCK;
        return pool == null || blocks <= SERIAL_BLOCKS
                ? sum(pass, 0, blocks)
                : pool.invoke(ForkJoinTask.adapt(() -> sum(pass, 0, blocks)));
    }

    /** Sums blocks along a binary tree that depends on their number alone, which also keeps rounding small. */
    private <T> T sum(Pass<T> pass, int first, int end) {
        if (end - first == 1) {
            return visit(pass, first * BLOCK);
        }
        int middle = (first + end) >>> 1;
        if (pool == null || end - first <= SERIAL_BLOCKS) {
            return pass.merge(sum(pass, first, middle), sum(pass, middle, end));
        }
        ForkJoinTask<T> later = ForkJoinTask.adapt(() -> sum(pass, middle, end)).fork();
        return pass.merge(sum(pass, first, middle), later.join());
    }

    private <T> T visit(Pass<T> pass, int from) {
        RowBlock block = Objects.requireNonNullElseGet(idle.poll(), () -> new RowBlock(BLOCK));
        int size = Math.min(BLOCK, order.length - from);
        block.load(size, (variable, into) -> column(variable).gather(order, from, size, into));
        T sum = pass.over(block);
        idle.add(block);
        return sum;
    }

    private Column column(Variable variable) {
        Column column = columns.get(variable);
        if (column == null) {
            throw new IllegalArgumentException("The sample has no variable '" + variable + "'");
        }
        return column;
    }

    @Override
    public Rows thinned(int factor) {
        // Short runs of rows, so that the gathers still use whole cache lines.
        int run = 32;
        int[] kept = IntStream.range(0, order.length)
                .filter(position -> position / run % factor == 0)
                .map(position -> order[position])
                .toArray();
        return new MemoryRows(columns, kept, pool, idle);
    }
}
