package org.counterweight.spark.internal;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Job;
import org.counterweight.tables.parts.Part;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Tuple2;

/**
 * Tree aggregation that keeps the order of the partitions. Spark's own merges results as they arrive, which would break
 * the clusters that span partitions, and make the last digits depend on timing and retries.
 */
final class OrderedTree {
    /** The most summaries that one task, or the driver, merges. */
    private static final int FAN = 16;

    private static final Logger LOG = LoggerFactory.getLogger(OrderedTree.class);

    private OrderedTree() {}

    /** A job, and the change that leads from the cached parts to those that it reads. */
    private record Work<T>(Change change, Job<T> job) implements Serializable {}

    /** A summary, and the number of rows behind it. */
    private record Sum<T>(T value, long rows) implements Serializable {}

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
        List<Tuple2<Integer, byte[]>> top = level.collect();
        Optional<Sum<T>> total = merge(work, job, top);
        LOG.debug(
                "A job over {} rows sent {} bytes, and got at most {} back from a task",
                total.map(Sum::rows).orElse(0L),
                work.bytes().length,
                top.stream().mapToInt(summary -> summary._2().length).max().orElse(0));
        return total.map(Sum::value);
    }

    private static <T> Optional<Sum<T>> summarise(Work<T> work, Iterator<Held> parts) {
        Optional<Sum<T>> total = Optional.empty();
        while (parts.hasNext()) {
            Part part = work.change.apply(parts.next().part());
            if (part.rows().length > 0) {
                total = plus(work.job, total, new Sum<>(work.job.summary().apply(part), part.rows().length));
            }
        }
        return total;
    }

    private static <T> Optional<Sum<T>> merge(
            Packed<Work<T>> work, Job<T> job, Iterable<Tuple2<Integer, byte[]>> summaries) {
        Map<Integer, byte[]> ordered = new TreeMap<>();
        summaries.forEach(summary -> ordered.put(summary._1(), summary._2()));
        Optional<Sum<T>> total = Optional.empty();
        for (byte[] summary : ordered.values()) {
            total = plus(job, total, work.<Sum<T>>unpack(summary));
        }
        return total;
    }

    private static <T> Optional<Sum<T>> plus(Job<T> job, Optional<Sum<T>> earlier, Sum<T> later) {
        return Optional.of(earlier.map(
                        first -> new Sum<>(job.merger().apply(first.value, later.value), first.rows + later.rows))
                .orElse(later));
    }

    private static Iterator<Tuple2<Integer, byte[]>> numbered(int index, Optional<?> summary) {
        return summary.stream()
                .map(value -> new Tuple2<>(index, Packed.of(value).bytes()))
                .iterator();
    }
}
