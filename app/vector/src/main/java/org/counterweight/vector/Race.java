package org.counterweight.vector;

import java.util.Arrays;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicLong;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Kernel;

/**
 * Times the vector tiles against the plain kernel, on a thread of its own. They are many times slower until they are compiled, which the race brings about,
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

    /** The race starts once the plain kernel has made so many products, which take about as long as it does. */
    private static final long WORTHWHILE = 2_000_000_000;

    private static final long MOST_NANOS = 5_000_000_000L;
    private static final int WINS = 10;
    private static final int ROWS = 500;
    private static final int TERMS = 30;

    private static final AtomicLong PRODUCTS = new AtomicLong();
    private static volatile boolean won;

    private Race() {}

    /** Returns whether the tiles should make some products. */
    static boolean isWon(long products) {
        if (!won) {
            long before = PRODUCTS.getAndAdd(products);
            if (before < WORTHWHILE && before + products >= WORTHWHILE) {
                Thread thread = new Thread(Race::run, "kernel race");
                thread.setDaemon(true);
                thread.start();
            }
        }
        return won;
    }

    private static void run() {
        double[][] columns = new double[TERMS][ROWS];
        Arrays.stream(columns).forEach(column -> Arrays.setAll(column, i -> 1 + i % 7));
        RowBlock block = new RowBlock(ROWS);
        long begun = System.nanoTime();
        int wins = 0;
        while (wins < WINS && System.nanoTime() - begun < MOST_NANOS) {
            block.load(ROWS, reads -> {});
            long start = System.nanoTime();
            PLAIN.crossProduct(columns, columns[0], columns, block);
            long middle = System.nanoTime();
            Tiles.product(columns, columns[0], columns, block);
            wins = System.nanoTime() - middle < 0.9 * (middle - start) ? wins + 1 : 0;
        }
        won = wins == WINS;
    }
}
