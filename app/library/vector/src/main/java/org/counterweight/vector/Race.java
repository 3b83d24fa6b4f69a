package org.counterweight.vector;

import java.util.Arrays;
import java.util.List;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.internal.Kernel;

/**
 * Times each vector routine against the plain kernel's, on a thread of its own. They are many times slower until they are compiled, which the race brings about,
 * and on some processors they never win.
 */
final class Race {
    static final Kernel PLAIN = ServiceLoader.load(Kernel.class, Race.class.getClassLoader()).stream()
            .filter(found -> found.type() != VectorKernel.class)
            .map(ServiceLoader.Provider::get)
            .filter(kernel -> kernel.priority() == 0)
            .findFirst()
            .orElseThrow(() ->
                    new InputException("The vector kernel needs the plain one, which is in counterweight-solvers."));

    /** The races start once the plain kernel has made so many products, which take about as long as they do. */
    private static final long WORTHWHILE = 2_000_000_000;

    private static final long MOST_NANOS = 5_000_000_000L;
    private static final int WINS = 10;
    private static final int ROWS = 500;
    private static final int TERMS = 30;

    static final Race MATRIX = new Race(
            (columns, block) -> PLAIN.crossProduct(columns, columns[0], columns, block),
            (columns, block) -> Tiles.product(columns, columns[0], columns, block));
    static final Race DOTS = new Race(
            (columns, block) -> PLAIN.crossProduct(new double[][] {columns[0]}, columns[0], columns, block),
            (columns, block) -> Dots.products(columns, columns[0], columns[0], block));
    static final Race SQUARES = new Race(
            (columns, block) -> PLAIN.squares(columns, columns[0], block),
            (columns, block) -> Dots.squares(columns, columns[0], block));

    private static final AtomicLong PRODUCTS = new AtomicLong();

    private final BiConsumer<double[][], RowBlock> plain;
    private final BiConsumer<double[][], RowBlock> vector;
    private volatile boolean won;

    private Race(BiConsumer<double[][], RowBlock> plain, BiConsumer<double[][], RowBlock> vector) {
        this.plain = plain;
        this.vector = vector;
    }

    /** Returns whether the vector routine should make some products. */
    boolean isWon(long products) {
        if (!won && PRODUCTS.get() < WORTHWHILE) {
            long before = PRODUCTS.getAndAdd(products);
            if (before < WORTHWHILE && before + products >= WORTHWHILE) {
                Thread thread = new Thread(() -> List.of(MATRIX, DOTS, SQUARES).forEach(Race::run), "kernel race");
                thread.setDaemon(true);
                thread.start();
            }
        }
        return won;
    }

    private void run() {
        double[][] columns = new double[TERMS][ROWS];
        Arrays.stream(columns).forEach(column -> Arrays.setAll(column, i -> 1 + i % 7));
        RowBlock block = new RowBlock(ROWS);
        long begun = System.nanoTime();
        int wins = 0;
        while (wins < WINS && System.nanoTime() - begun < MOST_NANOS) {
            block.load(ROWS, reads -> {});
            long start = System.nanoTime();
            plain.accept(columns, block);
            long middle = System.nanoTime();
            vector.accept(columns, block);
            wins = System.nanoTime() - middle < 0.9 * (middle - start) ? wins + 1 : 0;
        }
        won = wins == WINS;
    }
}
