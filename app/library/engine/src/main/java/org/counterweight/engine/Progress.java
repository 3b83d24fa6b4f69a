package org.counterweight.engine;

/** Hears how long work is going. It is called from the engine's threads, one at a time. */
@FunctionalInterface
public interface Progress {
    /** Reports that some of the jobs are done. The last call has {@code done} equal to {@code total}, even after a failure. */
    void update(String what, int done, int total);
}
