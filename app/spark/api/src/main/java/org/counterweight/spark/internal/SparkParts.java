package org.counterweight.spark.internal;

import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import org.counterweight.core.Warning;
import org.counterweight.engine.parts.Question;
import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Job;
import org.counterweight.tables.parts.Part;
import org.counterweight.tables.parts.Parts;
import org.jspecify.annotations.Nullable;

/** Parts in Spark's cache, and a change that each job applies to them. */
public final class SparkParts implements Parts {
    private final SparkSession session;
    private final @Nullable JavaRDD<?> owned;
    private final JavaRDD<Held> parts;
    private final Change change;
    private final Part shape;
    private List<Warning> warnings = List.of();
    private OptionalLong count = OptionalLong.empty();

    private SparkParts(
            SparkSession session, @Nullable JavaRDD<?> owned, JavaRDD<Held> parts, Change change, Part shape) {
        this.session = session;
        this.owned = owned;
        this.parts = parts;
        this.change = change;
        this.shape = shape;
    }

    /** Returns parts that come from a cache, which closing them frees. */
    static SparkParts owning(SparkSession session, JavaRDD<?> cache, JavaRDD<Held> parts, Part shape) {
        return new SparkParts(session, cache, parts, part -> part, shape);
    }

    /** Returns the parts with what reading them found. */
    SparkParts asRead(long rows, List<Warning> doubts) {
        SparkParts copy = new SparkParts(session, owned, parts, change, shape);
        copy.count = OptionalLong.of(rows);
        copy.warnings = doubts;
        return copy;
    }

    @Override
    public long count() {
        return count.orElseGet(Parts.super::count);
    }

    @Override
    public List<Warning> warnings() {
        return warnings;
    }

    /** Sends a question's plugins to the session's executors, present and future. */
    public static void ship(Question question, SparkSession session) {
        question.pluginJars()
                .forEach(jar -> session.sparkContext()
                        .addJar(jar.toAbsolutePath().toUri().toString()));
    }

    @Override
    public boolean isLocal() {
        return false;
    }

    @Override
    public Part shape() {
        return shape;
    }

    @Override
    public <T> T reduce(Job<T> job) {
        return Failures.unwrapped(() -> OrderedTree.reduce(parts, change, job))
                .orElseGet(() -> job.summary().apply(shape));
    }

    @Override
    public SparkParts map(Change next) {
        return new SparkParts(session, null, parts, change.andThen(next), next.apply(shape));
    }

    /** The copy holds only the rows that count, in their order, so passes read it straight through. */
    @Override
    public Parts kept() {
        return cached(map(Part::compacted).changed());
    }

    @Override
    public Parts keptInOrderOf(List<String> columns) {
        return cached(Failures.unwrapped(() -> RowSorter.sort(session, changed(), shape.names(), columns)));
    }

    private SparkParts cached(JavaRDD<Held> rows) {
        return owning(session, rows.persist(StorageLevel.MEMORY_AND_DISK()), rows, shape);
    }

    private JavaRDD<Held> changed() {
        Change steps = change;
        return parts.map(held -> new Held(steps.apply(held.part())))
                .filter(held -> held.part().rows().length > 0);
    }

    /** Hands each part's text to the driver in order. The driver holds one partition's at a time. */
    public <T> Iterator<T> each(Job.Summariser<T> format) {
        Packed<Job.Summariser<T>> packed = Packed.of(format);
        return changed()
                .mapPartitions(partition -> {
                    Job.Summariser<T> own = packed.unpack();
                    return Lazily.map(partition, held -> own.apply(held.part()));
                })
                .toLocalIterator();
    }

    @Override
    public void close() {
        // Clearing up after a context that has died would hide the reason why it did.
        if (owned != null && !session.sparkContext().isStopped()) {
            owned.unpersist(false);
        }
    }
}
