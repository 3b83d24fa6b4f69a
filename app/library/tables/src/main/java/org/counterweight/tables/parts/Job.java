package org.counterweight.tables.parts;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.Function;

/**
 * A function of one part that returns a mergeable summary, whose size does not grow with the rows.
 *
 * @param summary summarises one part
 * @param merger joins the summary of some rows and that of the rows just after them; it may change and return either
 */
public record Job<T>(Summariser<T> summary, Merger<T> merger) implements Serializable {
    /** A function that can be sent to the parts. */
    public interface Summariser<T> extends Function<Part, T>, Serializable {}

    /** An operator that can be sent to the parts. */
    public interface Merger<T> extends BinaryOperator<T>, Serializable {}

    /** Returns the job that counts rows. */
    public static Job<Long> count() {
        return new Job<>(part -> (long) part.rows().length, Long::sum);
    }

    /** Returns the job that does several, one for each name. */
    public static <T> Job<Map<String, T>> all(Map<String, Job<T>> jobs) {
        return new Job<>(
                part -> {
                    Map<String, T> summaries = new LinkedHashMap<>();
                    jobs.forEach((name, job) -> summaries.put(name, job.summary.apply(part)));
                    return summaries;
                },
                (earlier, later) -> {
                    jobs.forEach(
                            (name, job) -> earlier.merge(name, Objects.requireNonNull(later.get(name)), job.merger));
                    return earlier;
                });
    }
}
