package org.counterweight.core.spi;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Provider;

/** Reads tables in one file format. */
public interface TableReader extends Provider {
    /** Returns whether a file is in this format, judging by its name or its first bytes. */
    boolean recognises(Path file);

    /**
     * Reads the requested columns.
     *
     * @throws InputException if the file is unusable or lacks one of them
     */
    Table read(Path file, Request request) throws IOException;

    /**
     * What to read.
     *
     * @param columns the columns that are needed; empty for all
     * @param labels those of them to keep as text even if they look like numbers, as identifiers must be
     * @param missing spellings of a missing value, beyond the format's own
     */
    record Request(Set<String> columns, Set<String> labels, Set<String> missing) {
        public Request {
            columns = Collections.unmodifiableSet(new LinkedHashSet<>(columns));
            labels = Set.copyOf(labels);
            missing = Set.copyOf(missing);
        }
    }
}
