package org.counterweight.cli;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.counterweight.engine.Progress;

/** Shows progress as one line of text, which is empty once the work is done. */
final class ProgressBar implements Progress {
    private static final int WIDTH = 30;
    private static final long REDRAW_NANOS = 200_000_000;

    private final Consumer<String> display;
    private long drawnAt = System.nanoTime();
    private boolean drawn;

    ProgressBar(Consumer<String> display) {
        this.display = display;
    }

    /** Java cannot tell whether standard error alone is a terminal, so the launcher says. */
    static Progress ifTerminal() {
        AtomicInteger width = new AtomicInteger();
        return Boolean.getBoolean("counterweight.terminal")
                ? new ProgressBar(
                        line -> System.err.print("\r" + " ".repeat(width.getAndSet(line.length())) + "\r" + line))
                : (what, done, total) -> {};
    }

    @Override
    public void update(String what, int done, int total) {
        if (done == total) {
            if (drawn) {
                display.accept("");
            }
            drawn = false;
            drawnAt = System.nanoTime();
        } else if (System.nanoTime() - drawnAt > REDRAW_NANOS) {
            int filled = (int) ((long) WIDTH * done / total);
            display.accept(what + " [" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + done + "/" + total);
            drawn = true;
            drawnAt = System.nanoTime();
        }
    }
}
