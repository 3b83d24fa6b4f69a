package org.counterweight.core.spi;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Column;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;

/** Reads tables in one file format. */
public interface TableReader extends Provider {
    /** Returns whether a file is in this format, given its first bytes, one to a character. Text is the fallback. */
    boolean recognises(String head);

    /**
     * Reads the requested columns.
     *
     * @throws org.counterweight.core.InputException if the file is unusable or lacks one of them
     */
    Table read(Path file, Request request) throws IOException;

    /** Returns whether {@link #read} also takes a folder of files in this format, as parts of one table. */
    default boolean readsFolders() {
        return false;
    }

    /** What to read. Only the engine implements this. */
    interface Request {
        /** The most columns that a file may have. */
        int MAX_COLUMNS = 100_000;
        /** The most characters that a value may have. */
        int MAX_FIELD = 1_000_000;
        /** How many times its own size a compressed file may grow to, beyond the first 16 MB. */
        int MAX_EXPANSION = 250;

        /**
         * Returns the positions of the columns to read, given the names of all.
         *
         * @throws org.counterweight.core.InputException if a needed column is absent, or its name occurs twice
         */
        int[] select(List<String> names);

        /** Returns whether every column is to be read, so that no name tells the header from a title. */
        boolean wantsAll();

        /** Returns whether a column should stay text even if it looks like numbers, as identifiers must. */
        boolean isLabel(String name);

        /** Returns whether a column serves both as numbers and as labels, so that it needs {@link Column.Numbers#withSpelling}. */
        default boolean keepsSpelling(String name) {
            return false;
        }

        /** Returns spellings of a missing value, beyond the format's own. */
        Set<String> missing();

        /** Returns how many threads the reader may use. */
        int threads();

        /** Reports how much has been read. */
        void progress(int done, int total);

        /** Returns the value of one of the reader's own options. */
        <T> Optional<T> find(Option<T> option);
    }
}
