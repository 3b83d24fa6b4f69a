package org.counterweight.cli;

import org.counterweight.engine.Progress;

/** Draws progress on one line of standard error, and wipes it when the work is done. */
final class ProgressBar implements Progress {
    private static final int WIDTH = 30;
    private static final long REDRAW_NANOS = 200_000_000;

    private long drawnAt = System.nanoTime();
    private int drawn;

    /** Java cannot tell whether standard error alone is a terminal, so the launcher says. */
    static Progress ifTerminal() {
        return Boolean.getBoolean("counterweight.terminal") ? new ProgressBar() : (what, done, total) -> {};
    }

    @Override
    public void update(String what, int done, int total) {
        if (done == total) {
            System.err.print(drawn == 0 ? "" : "\r" + " ".repeat(drawn) + "\r");
            drawn = 0;
            drawnAt = System.nanoTime();
        } else if (System.nanoTime() - drawnAt > REDRAW_NANOS) {
            int filled = (int) ((long) WIDTH * done / total);
            String line = what + " [" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + done + "/" + total;
            System.err.print("\r" + line);
            drawn = line.length();
            drawnAt = System.nanoTime();
        }
    }
}
