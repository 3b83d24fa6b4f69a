package org.counterweight.engine;

import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.counterweight.engine.plan.SourceFile;

/** A file with a table, and how to read it. It is immutable. */
public final class Source {
    private final Path file;
    private final Set<String> missing;
    private final List<String> labels;
    private final Map<String, String> options;

    private Source(Path file, Set<String> missing, List<String> labels, Map<String, String> options) {
        this.file = file;
        this.missing = missing;
        this.labels = labels;
        this.options = options;
    }

    /** Returns the source in a file, whose format is told from its contents. The path "-" is standard input. */
    public static Source of(Path file) {
        return new Source(file, Set.of(), List.of(), Map.of());
    }

    /** Declares further spellings of a missing value. */
    public Source withMissing(Collection<String> spellings) {
        return new Source(file, Set.copyOf(spellings), labels, options);
    }

    /** Names columns to read besides those of the analysis, as text: the one that defines groups, say. */
    public Source withLabels(Collection<String> columns) {
        return new Source(file, missing, List.copyOf(columns), options);
    }

    /** Sets a reader's option, named and written as on the command line: {@code withOption("decimal", "comma")}. */
    public Source withOption(String name, String value) {
        Map<String, String> more = new LinkedHashMap<>(options);
        more.put(name, value);
        return new Source(file, missing, labels, more);
    }

    SourceFile described() {
        return new SourceFile(file, missing, labels, options);
    }
}
