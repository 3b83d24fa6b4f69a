package org.counterweight.spark.internal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.engine.parts.Part;

/** Reads a Dataset once, into cached parts whose rows are numbered and whose columns have the same kinds throughout. */
public final class DatasetReader {
    private final Projection projection;
    private final RowSink.Factory sinks;
    private final JavaRDD<Row> rows;

    private DatasetReader(Projection projection, RowSink.Factory sinks) {
        this.projection = projection;
        this.sinks = sinks;
        rows = projection.rows().javaRDD();
    }

    public static SparkParts read(Projection projection, RowSink.Factory sinks) {
        if (projection.rows().isStreaming()) {
            throw new InputException(
                    "The Dataset is a stream, and an estimate reads its rows many times. Give a batch of it.");
        }
        return Failures.unwrapped(() -> new DatasetReader(projection, sinks).read(Set.of()));
    }

    /** Each partition's number of rows, and the columns that are text, or numbers, in some part. */
    private record Contents(List<Long> sizes, Set<String> text, Set<String> numbers) implements Serializable {
        static Contents of(Iterator<Held> partition) {
            Contents contents = new Contents(new ArrayList<>(List.of(0L)), new HashSet<>(), new HashSet<>());
            partition.forEachRemaining(held -> {
                contents.sizes.set(0, contents.sizes.get(0) + held.part().rows().length);
                held.part()
                        .names()
                        .forEach(name -> (held.part().column(name) instanceof Column.Text
                                        ? contents.text
                                        : contents.numbers)
                                .add(name));
            });
            return contents;
        }
    }

    private SparkParts read(Set<String> text) {
        JavaRDD<Held> parts = chunks(text, new long[rows.getNumPartitions()]).persist(StorageLevel.MEMORY_AND_DISK());
        boolean kept = false;
        try {
            List<Contents> partitions = contents(parts, text);
            Set<String> anyText = partitions.stream()
                    .flatMap(contents -> contents.text.stream())
                    .collect(Collectors.toSet());
            if (partitions.stream()
                    .flatMap(contents -> contents.numbers.stream())
                    .anyMatch(anyText::contains)) {
                return read(anyText);
            }
            long[] firsts = firsts(
                    partitions.stream().map(contents -> contents.sizes.get(0)).toList());
            JavaRDD<Held> numbered =
                    parts.mapPartitionsWithIndex((index, held) -> numbered(held, firsts[index]), false);
            kept = true;
            return SparkParts.owning(
                    projection.rows().sparkSession(),
                    parts,
                    numbered,
                    Part.portable(sinks.open(anyText).build()));
        } finally {
            if (!kept) {
                parts.unpersist(false);
            }
        }
    }

    private List<Contents> contents(JavaRDD<Held> parts, Set<String> text) {
        try {
            return Failures.unwrapped(() -> parts.mapPartitions(
                                    held -> List.of(Packed.of(Contents.of(held)).bytes())
                                            .iterator())
                            .collect())
                    .stream()
                    .map(Packed.of(sinks)::<Contents>unpack)
                    .toList();
        } catch (InputException misplaced) {
            // Its row was counted within a partition. Only now is it worth a further reading to name the right one.
            long[] firsts = firsts(
                    rows.mapPartitions(partition -> List.of(count(partition)).iterator())
                            .collect());
            chunks(text, firsts).count();
            throw misplaced;
        }
    }

    private JavaRDD<Held> chunks(Set<String> text, long[] firsts) {
        RowSink.Factory factory = sinks;
        int columns = projection.fields().size();
        return rows.mapPartitionsWithIndex(
                (index, partition) -> Lazily.map(
                        new Chunks(partition, () -> factory.open(text), columns, firsts[index]),
                        table -> new Held(Part.portable(table))),
                false);
    }

    private static long count(Iterator<Row> partition) {
        long count = 0;
        for (; partition.hasNext(); partition.next()) {
            count++;
        }
        return count;
    }

    private static long[] firsts(List<Long> sizes) {
        long[] firsts = new long[sizes.size()];
        for (int index = 1; index < firsts.length; index++) {
            firsts[index] = firsts[index - 1] + sizes.get(index - 1);
        }
        return firsts;
    }

    private static Iterator<Held> numbered(Iterator<Held> partition, long first) {
        long[] next = {first};
        return Lazily.map(partition, held -> {
            Part part = held.part().numberedFrom(next[0]);
            next[0] += part.rows().length;
            return new Held(part);
        });
    }
}
