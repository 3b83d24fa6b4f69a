package org.counterweight.spark.internal;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.counterweight.core.CounterweightException;

/** Finds Counterweight's own errors inside Spark's. */
public final class Failures {
    private Failures() {}

    /** Runs Spark jobs. Their checked exceptions are undeclared, and those that are Spark's own pass through as they are. */
    public static <T> T unwrapped(Supplier<T> jobs) {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("The estimate was interrupted");
        }
        try {
            return jobs.get();
        } catch (Exception failure) {
            for (Throwable cause : causes(failure)) {
                if (cause instanceof CounterweightException known) {
                    throw known;
                }
                if (cause instanceof InterruptedException) {
                    Thread.currentThread().interrupt();
                    throw new CancellationException("The estimate was interrupted");
                }
            }
            throw failure;
        }
    }

    /** Returns a failure and its causes, outermost first. */
    public static List<Throwable> causes(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(100)
                .toList();
    }
}
