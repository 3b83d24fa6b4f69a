package org.counterweight.engine.source;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.counterweight.cells.Folders;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;
import org.counterweight.engine.install.Defaults;
import org.counterweight.engine.plan.SourceFile;

/** Finds the table in a source, which may be a pipe, a folder or an archive, and hands it to the reader that knows it. */
final class TableFile {
    private static final int HEAD = 64;
    private static final int MAX_WRAPPINGS = 3;
    private static final String TABLES = "(?i).*\\.(csv|tsv|tab|dta|xlsx|sas7bdat|xpt|parquet)(\\.gz)?";

    private final SourceFile source;
    private final TableReader.Request request;
    private final List<TableReader> readers;
    private long room;
    private int wrappings;

    TableFile(SourceFile source, TableReader.Request request, List<TableReader> readers) {
        this.source = source;
        this.request = request;
        this.readers = readers;
    }

    Table read() {
        Path file = source.file();
        try {
            if (file.toString().equals("-")) {
                return readCopy(System.in, false);
            }
            if (Files.isDirectory(file)) {
                return readFolder(file);
            }
            if (Files.isRegularFile(file)) {
                return read(file);
            }
            try (InputStream pipe = Files.newInputStream(file)) {
                return readCopy(pipe, false);
            }
        } catch (NoSuchFileException absent) {
            throw new InputException("There is no file '" + file + "'. Check the name and the folder.", absent);
        } catch (AccessDeniedException denied) {
            throw new InputException("'" + file + "' may not be read. Check its permissions.", denied);
        } catch (IOException | UncheckedIOException failure) {
            for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
                if (cause instanceof OutOfMemoryError full) {
                    throw full;
                }
            }
            Throwable reason = failure instanceof UncheckedIOException unchecked ? unchecked.getCause() : failure;
            throw new InputException(
                    "'" + file + "' cannot be read ("
                            + Objects.requireNonNullElse(
                                    reason == null ? null : reason.getMessage(), "it ends too soon")
                            + "). It may be damaged or cut short; save it again.",
                    failure);
        }
    }

    private Table readFolder(Path folder) throws IOException {
        List<Path> parts = Folders.parts(folder);
        Optional<TableReader> reader =
                parts.isEmpty() ? Optional.empty() : recognised(head(Files.newInputStream(parts.get(0))));
        return readWith(
                reader.filter(TableReader::readsFolders)
                        .orElseThrow(() -> new InputException("'" + folder
                                + "' is a folder, and not one of Parquet parts. Name the file that holds the table.")),
                folder);
    }

    private Table read(Path file) throws IOException {
        room = wrappings == 0 ? (16L << 20) + TableReader.Request.MAX_EXPANSION * Files.size(file) : room;
        String head = head(Files.newInputStream(file));
        if (head.startsWith("PK\3\4")) {
            try (ZipFile zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1)) {
                Optional<ZipEntry> table = onlyTable(zip);
                if (table.isPresent()) {
                    return readCopy(zip.getInputStream(table.get()), true);
                }
            } catch (ZipException unread) {
                ForeignFormats.refusePacking(head);
                throw unread;
            }
        } else if (head.startsWith("\u001F\u008B")) {
            try (InputStream packed = Files.newInputStream(file);
                    InputStream again = Files.newInputStream(file)) {
                head = head(new GZIPInputStream(packed));
                // Text is unpacked as it is read, and needs no copy.
                if (recognised(head).isPresent()) {
                    return readCopy(new GZIPInputStream(again, 1 << 16), true);
                }
            }
        }
        Optional<TableReader> reader = recognised(head);
        if (reader.isEmpty()) {
            ForeignFormats.refuse(head);
        }
        return readWith(
                reader.or(() -> readers.stream()
                                .filter(candidate -> candidate.id().equals(Defaults.READER))
                                .findFirst())
                        .orElseThrow(() -> new InputException("No installed reader knows the format of '"
                                + source.file() + "'. Add a module that reads it, such as counterweight-csv.")),
                file);
    }

    /** Returns the one table in an archive, or nothing if the archive is a workbook or a plugin's format. */
    private Optional<ZipEntry> onlyTable(ZipFile zip) {
        List<String> names = zip.stream()
                .filter(entry -> !entry.isDirectory())
                .map(ZipEntry::getName)
                .filter(name -> !name.matches("(.*/)?(__MACOSX/.*|\\.[^/]*)"))
                .toList();
        ForeignFormats.refuseArchive(names);
        if (names.contains("[Content_Types].xml")) {
            return Optional.empty();
        }
        List<String> tables = names.size() == 1
                ? names
                : names.stream().filter(name -> name.matches(TABLES)).toList();
        if (tables.size() != 1) {
            if (recognised("PK\3\4")
                    .filter(reader -> !reader.id().equals(Defaults.WORKBOOK_READER))
                    .isPresent()) {
                return Optional.empty();
            }
            throw new InputException("The archive holds "
                    + (names.isEmpty()
                            ? "no file"
                            : Phrases.list(names.stream().map(Phrases::quote).toList()))
                    + ", and not just one table. Unpack it, and name the table.");
        }
        return Optional.of(zip.getEntry(tables.get(0)));
    }

    /** Readers look ahead and seek, which neither a pipe nor an archive allows. */
    private Table readCopy(InputStream in, boolean unpacked) throws IOException {
        if (unpacked && ++wrappings > MAX_WRAPPINGS) {
            throw new InputException("The file is an archive within archives. Unpack it, and name the table.");
        }
        Path copy = temporary(() -> Files.createTempFile("counterweight", ".input"));
        copy.toFile().deleteOnExit();
        try {
            try (OutputStream out = Files.newOutputStream(copy)) {
                byte[] bytes = new byte[1 << 16];
                for (int count = in.read(bytes); count >= 0; count = in.read(bytes)) {
                    room -= count;
                    if (unpacked && room < 0) {
                        throw new InputException(
                                "The file decompresses to more than " + TableReader.Request.MAX_EXPANSION
                                        + " times its size, which is the limit. Decompress it yourself if it is sound.");
                    }
                    int length = count;
                    temporary(() -> {
                        out.write(bytes, 0, length);
                        return copy;
                    });
                }
            }
            return read(copy);
        } finally {
            Files.delete(copy);
        }
    }

    private interface Writing {
        Path run() throws IOException;
    }

    private static Path temporary(Writing writing) {
        try {
            return writing.run();
        } catch (IOException failure) {
            throw new InputException(
                    "The table must be copied to " + System.getProperty("java.io.tmpdir")
                            + " to be read, which failed (" + failure.getMessage()
                            + "). Free some space there, or name an ordinary file that is not compressed.",
                    failure);
        }
    }

    private static String head(InputStream stream) throws IOException {
        try (stream) {
            return new String(stream.readNBytes(HEAD), StandardCharsets.ISO_8859_1);
        }
    }

    private Optional<TableReader> recognised(String head) {
        return readers.stream().filter(reader -> reader.recognises(head)).findFirst();
    }

    private Table readWith(TableReader reader, Path file) throws IOException {
        for (String name : source.options().keySet()) {
            if (reader.options().stream().noneMatch(option -> option.name().equals(name))) {
                throw new InputException(
                        "--" + name + " does not apply to a file in the " + reader.id() + " format. Leave it out.");
            }
        }
        return reader.read(file, request);
    }
}
