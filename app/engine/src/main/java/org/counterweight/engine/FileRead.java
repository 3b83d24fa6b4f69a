package org.counterweight.engine;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.TableReader;

/** One reading of a source: it picks the reader, and tells it which columns the plans' terms need. */
final class FileRead implements TableReader.Request {
    private static final int HEAD = 64;

    private final Source source;
    private final Analysis.State call;
    private final List<String> values = new ArrayList<>();
    private final List<String> labels;
    private final Set<String> text = new HashSet<>();

    /** Without plans, every column is read. */
    FileRead(Source source, List<Plan> plans) {
        this.source = source;
        call = plans.isEmpty() ? Analysis.of("", "").state() : plans.get(0).call();
        labels = new ArrayList<>(source.labels());
        for (Plan plan : plans) {
            values.addAll(plan.valueColumns());
            values.addAll(Stream.ofNullable(plan.call().where).toList());
            labels.addAll(plan.labelColumns());
        }
    }

    Table read(List<TableReader> readers) {
        Path file = source.file();
        if (Files.isDirectory(file)) {
            throw new InputException("'" + file + "' is a folder. Name the file that holds the table.");
        }
        try {
            if (Files.isRegularFile(file)) {
                return read(readers, file);
            }
            // Readers look ahead and seek, which a pipe does not allow.
            Path copy = Files.createTempFile("counterweight", ".input");
            copy.toFile().deleteOnExit();
            try (OutputStream out = Files.newOutputStream(copy)) {
                try (InputStream in = file.toString().equals("-") ? System.in : Files.newInputStream(file)) {
                    in.transferTo(out);
                }
                return read(readers, copy);
            } finally {
                Files.delete(copy);
            }
        } catch (NoSuchFileException absent) {
            throw new InputException("There is no file '" + file + "'. Check the name and the folder.", absent);
        } catch (AccessDeniedException denied) {
            throw new InputException("'" + file + "' may not be read. Check its permissions.", denied);
        } catch (IOException | UncheckedIOException failure) {
            throw new InputException(
                    "'" + file + "' cannot be read ("
                            + Objects.requireNonNullElse(failure.getMessage(), "it ends too soon")
                            + "). It may be damaged or cut short; save it again.",
                    failure);
        }
    }

    private Table read(List<TableReader> readers, Path file) throws IOException {
        String head;
        try (InputStream in = Files.newInputStream(file)) {
            head = new String(in.readNBytes(HEAD), StandardCharsets.ISO_8859_1);
        }
        TableReader reader = readers.stream()
                .filter(candidate -> candidate.recognises(head))
                .findFirst()
                .or(() -> readers.stream()
                        .filter(candidate -> candidate.id().equals(Defaults.READER))
                        .findFirst())
                .orElseThrow(() -> new InputException("No installed reader knows the format of '" + source.file()
                        + "'. Add a module that reads it, such as counterweight-csv."));
        for (String name : source.options().keySet()) {
            if (reader.options().stream().noneMatch(option -> option.name().equals(name))) {
                throw new InputException(
                        "--" + name + " does not apply to a file in the " + reader.id() + " format. Leave it out.");
            }
        }
        Table table = reader.read(file, this);
        // Labels are also offered under the caller's spelling of their names.
        Names names = new Names(table.names());
        for (String label : source.labels()) {
            Optional<String> found = names.find(label).filter(name -> !name.equals(label));
            table = found.isPresent() ? table.with(label, table.column(found.get())) : table;
        }
        return table;
    }

    @Override
    public int[] select(List<String> header) {
        if (header.size() > MAX_COLUMNS) {
            throw new InputException("The file has more than " + Phrases.count(MAX_COLUMNS, "column")
                    + ", which is the limit. Save only those that are needed.");
        }
        Names names = new Names(header);
        Set<String> needed = new LinkedHashSet<>(values.isEmpty() ? names.all() : List.of());
        values.forEach(term -> needed.addAll(names.columnsIn(term)));
        text.clear();
        for (String label : labels) {
            names.find(label)
                    .filter(name -> values.isEmpty() || !needed.contains(name))
                    .ifPresent(text::add);
        }
        labels.forEach(label -> needed.addAll(names.columnsIn(label)));
        Map<String, List<Integer>> positions =
                IntStream.range(0, header.size()).boxed().collect(Collectors.groupingBy(header::get));
        return needed.stream()
                .mapToInt(name -> {
                    List<Integer> found = Objects.requireNonNull(positions.get(name));
                    if (found.size() > 1) {
                        throw new InputException("Columns " + (found.get(0) + 1) + " and " + (found.get(1) + 1)
                                + " are both named " + Phrases.quote(name) + ". Rename one of them.");
                    }
                    return found.get(0);
                })
                .toArray();
    }

    @Override
    public boolean wantsAll() {
        return values.isEmpty();
    }

    @Override
    public int threads() {
        return call.threadCount();
    }

    @Override
    public void progress(int done, int total) {
        call.progress.update("Reading", done, total);
    }

    @Override
    public boolean isLabel(String name) {
        return text.contains(name);
    }

    @Override
    public Set<String> missing() {
        return source.missing();
    }

    @Override
    public <T> Optional<T> find(Option<T> option) {
        return Optional.ofNullable(source.options().get(option.name()))
                .or(option::defaultText)
                .map(option::parse);
    }
}
