package org.counterweight.readers.parquet;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.cells.CellRule;
import org.counterweight.cells.Encoding;
import org.counterweight.cells.Folders;
import org.counterweight.cells.Spellings;
import org.counterweight.cells.TableBuilder;
import org.counterweight.cells.TextDecoder;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.spi.TableReader;
import org.duckdb.DuckDBDriver;
import org.jspecify.annotations.Nullable;

/** Reads a Parquet file, or a folder of them, through an in-memory DuckDB that loads no extension. */
public final class ParquetReader extends NamedProvider implements TableReader {
    public ParquetReader() {
        super("parquet", "Apache Parquet: a file, or a folder of parts.", CellRule.optionsWith(Encoding.OPTION));
    }

    @Override
    public boolean readsFolders() {
        return true;
    }

    @Override
    public boolean recognises(String head) {
        return head.startsWith("PAR1") && head.chars().anyMatch(c -> c == 0 || c == 0x15);
    }

    @Override
    public Table read(Path file, Request request) throws IOException {
        Properties settings = new Properties();
        settings.putAll(Map.of(
                "autoinstall_known_extensions",
                "false",
                "autoload_known_extensions",
                "false",
                "jdbc_stream_results",
                "true"));
        try (Connection database = new DuckDBDriver().connect("jdbc:duckdb:", settings)) {
            Collector rows = new Collector(request);
            for (Path part : Files.isDirectory(file) ? Folders.parts(file) : List.of(file)) {
                ParquetFile parquet = new ParquetFile(database, part);
                try {
                    rows.add(parquet, partitions(file, part));
                } catch (SQLException failure) {
                    throw explained(parquet, part.equals(file) ? "" : file.relativize(part) + ": ", failure);
                }
            }
            return Objects.requireNonNull(rows.table).build();
        } catch (SQLException failure) {
            throw new IOException(failure.getMessage(), failure);
        }
    }

    /** Returns the columns that a part's folders stand for, as in {@code year=2020/part-0.parquet}. */
    private static Map<String, String> partitions(Path folder, Path part) {
        Map<String, String> cells = new LinkedHashMap<>();
        Path path = folder.relativize(part);
        for (int depth = 0; depth < path.getNameCount() - 1; depth++) {
            String[] pair = path.getName(depth).toString().split("=", 2);
            if (pair.length == 2) {
                cells.put(unescaped(pair[0]), pair[1].equals("__HIVE_DEFAULT_PARTITION__") ? "" : unescaped(pair[1]));
            }
        }
        return cells;
    }

    private static String unescaped(String name) {
        return URLDecoder.decode(
                name.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8);
    }

    private static IOException explained(ParquetFile parquet, String place, SQLException failure) {
        String reason = String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
        if (reason.matches(".*(Java heap space|GC overhead limit).*")) {
            // DuckDB keeps only the message of an error that the JVM raised within it.
            throw new OutOfMemoryError(reason);
        }
        List<String> codecs = parquet.foreignCodecs();
        if (!codecs.isEmpty()) {
            throw new InputException(
                    "The Parquet file is compressed with " + Phrases.list(codecs)
                            + ", which cannot be read here. Save it with snappy, zstd or gzip.",
                    failure);
        }
        if (reason.contains("Out of Memory")) {
            throw new InputException(
                    "The machine's memory ran out while the Parquet file was read. Save it with smaller row groups.",
                    failure);
        }
        return new IOException(place + reason, failure);
    }

    /** The rows of all parts. The first names the columns, and the others may have them in any order. */
    private static final class Collector {
        private final Request request;
        private @Nullable TableBuilder table;
        private final TextDecoder decoder;
        private long rows;

        Collector(Request request) {
            this.request = request;
            decoder = new TextDecoder(request.find(Encoding.OPTION).or(() -> Optional.of(StandardCharsets.UTF_8)));
        }

        void add(ParquetFile part, Map<String, String> partitions) throws SQLException {
            List<String> stored = part.names().stream().map(Spellings::trim).toList();
            if (table == null) {
                table = new TableBuilder(
                        Stream.concat(
                                        stored.stream(),
                                        partitions.keySet().stream().filter(name -> !stored.contains(name)))
                                .toList(),
                        request,
                        CellRule.of(request),
                        "row");
            }
            TableBuilder builder = table;
            List<String> needed = IntStream.range(0, builder.positions().length)
                    .mapToObj(builder::name)
                    .toList();
            needed.stream()
                    .filter(name -> !stored.contains(name) && !partitions.containsKey(name))
                    .findFirst()
                    .ifPresent(name -> {
                        throw new InputException(
                                "The part '" + part.path() + "' lacks the column " + Phrases.quote(name)
                                        + ", which the first has. Keep only one table's parts in the folder.");
                    });
            List<String> read = needed.stream().filter(stored::contains).toList();
            int[] positions = builder.positions();
            Map<Integer, Integer> kept =
                    IntStream.range(0, positions.length).boxed().collect(Collectors.toMap(j -> positions[j], j -> j));
            int[] slots = needed.stream().mapToInt(read::indexOf).toArray();
            part.read(
                    read.stream().mapToInt(stored::indexOf).toArray(),
                    stored,
                    cells -> builder.add(++rows, position -> {
                        int j = Objects.requireNonNull(kept.get(position));
                        return slots[j] < 0 ? partitions.get(needed.get(j)) : decoder.cell(cells[slots[j]]);
                    }));
        }
    }
}
