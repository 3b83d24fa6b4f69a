package org.counterweight.engine;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;

/** A file with a table, and how to read it. It is immutable. */
public final class Source {
    private final Path file;
    private final Set<String> missing;
    private final Set<String> labels;

    private Source(Path file, Set<String> missing, Set<String> labels) {
        this.file = file;
        this.missing = missing;
        this.labels = labels;
    }

    public static Source of(Path file) {
        return new Source(file, Set.of(), Set.of());
    }

    /** Declares further spellings of a missing value. */
    public Source withMissing(Collection<String> spellings) {
        return new Source(file, Set.copyOf(spellings), labels);
    }

    /** Names columns to read besides those of the analysis, as text: the one that defines groups, say. */
    public Source withLabels(Collection<String> columns) {
        return new Source(file, missing, Set.copyOf(columns));
    }

    /** Reads the columns that an analysis uses, or all if there are none. Labels stay text unless it computes on them. */
    Table read(List<TableReader> readers, Collection<String> values, Collection<String> moreLabels) {
        Set<String> text = new TreeSet<>(labels);
        text.addAll(moreLabels);
        Set<String> columns = new LinkedHashSet<>(values);
        text.removeAll(columns);
        if (!columns.isEmpty()) {
            columns.addAll(text);
        }
        String name = Phrases.quote(String.valueOf(file.getFileName()));
        if (Files.isDirectory(file)) {
            throw new InputException("'" + file + "' is a folder. Name the file that holds the table.");
        }
        try {
            TableReader reader = readers.stream()
                    .filter(candidate -> candidate.recognises(file))
                    .findFirst()
                    .or(() -> readers.stream()
                            .filter(candidate -> candidate.id().equals(Defaults.READER))
                            .findFirst())
                    .orElseThrow(() -> new InputException("No installed reader knows the format of " + name
                            + ". Add a module that reads it, such as counterweight-csv."));
            return reader.read(file, new TableReader.Request(columns, text, missing));
        } catch (NoSuchFileException absent) {
            throw new InputException("There is no file '" + file + "'. Check the name and the folder.", absent);
        } catch (AccessDeniedException denied) {
            throw new InputException("'" + file + "' may not be read. Check its permissions.", denied);
        } catch (IOException | UncheckedIOException failure) {
            throw new InputException(
                    "'" + file + "' cannot be read (" + failure.getMessage() + "). Check the file.", failure);
        }
    }
}
