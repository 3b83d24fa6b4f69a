package org.counterweight.spark.internal;

import java.io.Serializable;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.counterweight.engine.parts.Change;
import org.counterweight.engine.parts.Job;
import org.counterweight.engine.parts.Part;
import scala.Tuple2;

/**
 * Tree aggregation that keeps the order of the partitions. Spark's own merges results as they arrive, which would break
 * the clusters that span partitions, and make the last digits depend on timing and retries.
 */
final class OrderedTree {
    /** The most summaries that one task, or the driver, merges. */
    private static final int FAN = 16;

    private OrderedTree() {}

    /** A job, and the change that leads from the cached parts to those that it reads. */
    private record Work<T>(Change change, Job<T> job) implements Serializable {}

    /** Returns the merged summaries of the parts that have rows, if any has. */
    static <T> Optional<T> reduce(JavaRDD<Held> parts, Change change, Job<T> job) {
        Packed<Work<T>> work = Packed.of(new Work<>(change, job));
        JavaPairRDD<Integer, byte[]> level = JavaPairRDD.fromJavaRDD(parts.mapPartitionsWithIndex(
                (index, held) -> numbered(index, summarise(work.unpack(), held)), false));
        for (int width = parts.getNumPartitions(); width > FAN; width = (width + FAN - 1) / FAN) {
            level = level.mapToPair(summary -> new Tuple2<>(summary._1() / FAN, summary))
                    .groupByKey(new HashPartitioner((width + FAN - 1) / FAN))
                    .flatMapToPair(group -> numbered(group._1(), merge(work, work.unpack().job, group._2())));
        }
        return merge(work, job, level.collect());
    }

    private static <T> Optional<T> summarise(Work<T> work, Iterator<Held> parts) {
        Optional<T> total = Optional.empty();
        while (parts.hasNext()) {
            Part part = work.change.apply(parts.next().part());
            if (part.rows().length > 0) {
                total = plus(work.job, total, work.job.summary().apply(part));
            }
        }
        return total;
    }

    private static <T> Optional<T> merge(
            Packed<Work<T>> work, Job<T> job, Iterable<Tuple2<Integer, byte[]>> summaries) {
        Map<Integer, byte[]> ordered = new TreeMap<>();
        summaries.forEach(summary -> ordered.put(summary._1(), summary._2()));
        Optional<T> total = Optional.empty();
        for (byte[] summary : ordered.values()) {
            total = plus(job, total, work.<T>unpack(summary));
        }
        return total;
    }

    private static <T> Optional<T> plus(Job<T> job, Optional<T> earlier, T later) {
        return Optional.of(earlier.isPresent() ? job.merger().apply(earlier.get(), later) : later);
    }

    private static Iterator<Tuple2<Integer, byte[]>> numbered(int index, Optional<?> summary) {
        return summary.stream()
                .map(value -> new Tuple2<>(index, Packed.of(value).bytes()))
                .iterator();
    }
}
