package org.counterweight.spark.internal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import org.counterweight.algebra.Keys;
import org.counterweight.cells.Evidence;
import org.counterweight.cells.Reading;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Table;
import org.counterweight.tables.parts.Part;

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
        return Failures.unwrapped(() -> new DatasetReader(projection, sinks).read(sinks.known()));
    }

    /** A part, with what its own cells showed and how they were read. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Chunk(Held held, long print, byte[] contents) implements Serializable {}

    /** The number of rows in each partition, each column's evidence, the ways in which parts were read, and their fingerprints. */
    private record Contents(List<Long> sizes, List<Evidence> evidence, Set<List<Reading>> readings, Set<Long> prints)
            implements Serializable {
        Contents plus(Contents later, boolean samePartition) {
            List<Long> joined = new ArrayList<>(sizes);
            if (samePartition) {
                joined.set(0, sizes.get(0) + later.sizes.get(0));
            } else {
                joined.addAll(later.sizes);
            }
            IntStream.range(0, evidence.size()).forEach(j -> evidence.get(j).plus(later.evidence.get(j)));
            readings.addAll(later.readings);
            prints.addAll(later.prints);
            return new Contents(joined, evidence, readings, prints);
        }
    }

    /** Without readings, each part makes its own guess. If any differs from the decision for the whole, all are read again. */
    private SparkParts read(List<Reading> given) {
        JavaRDD<Chunk> chunks =
                chunks(given, new long[rows.getNumPartitions()]).persist(StorageLevel.MEMORY_AND_DISK());
        boolean kept = false;
        try {
            Contents contents;
            List<Reading> readings;
            try {
                contents = contents(chunks);
                readings = given.isEmpty() ? decide(contents) : given;
            } catch (InputException misplaced) {
                // Its row was counted within a partition. Only now is it worth a further reading to name the right one.
                decide(contents(chunks(
                        given,
                        firsts(rows.mapPartitions(
                                        partition -> List.of(count(partition)).iterator())
                                .collect()))));
                throw misplaced;
            }
            if (!Set.of(readings).containsAll(contents.readings)) {
                return read(readings);
            }
            long[] firsts = firsts(contents.sizes);
            Set<Long> prints = contents.prints;
            JavaRDD<Held> numbered = chunks.mapPartitionsWithIndex(
                    (index, partition) ->
                            numbered(Lazily.map(partition, chunk -> unchanged(chunk, prints)), firsts[index]),
                    false);
            kept = true;
            return SparkParts.owning(
                            projection.rows().sparkSession(),
                            chunks,
                            numbered,
                            Part.portable(sinks.open().build(readings)))
                    .asRead(
                            contents.sizes.stream().mapToLong(Long::longValue).sum(),
                            sinks.rule().warnings(contents.evidence));
        } finally {
            if (!kept) {
                chunks.unpersist(false);
            }
        }
    }

    private List<Reading> decide(Contents contents) {
        return IntStream.range(0, sinks.fields().size())
                .mapToObj(j -> sinks.rule()
                        .decide(
                                sinks.fields().get(j).name(),
                                sinks.fields().get(j).use(),
                                contents.evidence.get(j)))
                .toList();
    }

    private Contents contents(JavaRDD<Chunk> chunks) {
        Packed<RowSink.Factory> packed = Packed.of(sinks);
        return Failures.unwrapped(() -> chunks.mapPartitions(partition -> {
                            Contents all = new Contents(
                                    List.of(0L), packed.unpack().open().evidence(), new HashSet<>(), new HashSet<>());
                            while (partition.hasNext()) {
                                all = all.plus(packed.unpack(partition.next().contents), true);
                            }
                            return List.of(Packed.of(all).bytes()).iterator();
                        })
                        .collect())
                .stream()
                .map(packed::<Contents>unpack)
                .reduce(
                        new Contents(List.of(), sinks.open().evidence(), new HashSet<>(), new HashSet<>()),
                        (earlier, later) -> earlier.plus(later, false));
    }

    private JavaRDD<Chunk> chunks(List<Reading> given, long[] firsts) {
        RowSink.Factory factory = sinks;
        return rows.mapPartitionsWithIndex(
                (index, partition) -> Lazily.map(
                        new Chunks<>(partition, factory::open, factory.fields().size(), firsts[index]), sink -> {
                            List<Reading> readings = given.isEmpty() ? sink.guesses() : given;
                            Table table = sink.build(readings);
                            long print = fingerprint(table, index);
                            return new Chunk(
                                    new Held(Part.portable(table)),
                                    print,
                                    Packed.of(new Contents(
                                                    List.of((long) table.rows()),
                                                    sink.evidence(),
                                                    Set.of(readings),
                                                    Set.of(print)))
                                            .bytes());
                        }),
                false);
    }

    /** Returns a hash of a part's rows in their order. */
    private static long fingerprint(Table table, int partition) {
        long print = partition;
        for (String name : table.names()) {
            Column column = table.column(name);
            print = Keys.derive(
                    print, column instanceof Column.Text text ? text.levels().hashCode() : 0);
            for (int row = 0; row < column.size(); row++) {
                print = Keys.derive(print, Double.doubleToLongBits(column.value(row)));
            }
        }
        return print;
    }

    /** A row is known by its position, so a part that Spark has lost and computed again must be as it was. */
    private static Held unchanged(Chunk chunk, Set<Long> prints) {
        if (!prints.contains(chunk.print)) {
            throw new InputException(
                    "Spark lost some cached rows, and the Dataset then gave other rows or another order, so the work so far no longer"
                            + " fits them. Run it again. To be safe from this, sort the Dataset by a unique key, or checkpoint or save it first.");
        }
        return chunk.held;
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
