package org.counterweight.readers.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.TableReader;
import org.counterweight.readers.cells.TableBuilder;

/** Reads delimited text as it is really saved. What the file does not show is asked for, not guessed. */
public final class CsvTableReader implements TableReader {
    private static final Option<Charset> ENCODING =
            Option.of("encoding", "NAME", "The text's encoding, if it is not Unicode.", Charset.class, name -> {
                if (!name.matches("\\w[\\w.:+-]*") || !Charset.isSupported(name)) {
                    throw new IllegalArgumentException("Give a name such as UTF-8 or windows-1251.");
                }
                return Charset.forName(name);
            });

    @Override
    public String id() {
        return "csv";
    }

    @Override
    public String summary() {
        return "Text separated by commas, semicolons, tabs or bars, with or without gzip.";
    }

    @Override
    public List<Option<?>> options() {
        return List.of(Dialect.DELIMITER, Dialect.DECIMAL, ENCODING);
    }

    /** Text has no mark of its own; it is what no other reader claims. */
    @Override
    public boolean recognises(String head) {
        return false;
    }

    @Override
    public Table read(Path path, Request request) throws IOException {
        TextFile file = TextFile.detect(path, request.find(ENCODING));
        try {
            return read(file, request);
        } catch (CharacterCodingException notThatEncoding) {
            if (request.find(ENCODING).isPresent() || !file.charset().equals(StandardCharsets.UTF_8)) {
                throw new InputException(
                        "The file is not valid " + file.charset() + " text. Name its encoding with --encoding.",
                        notThatEncoding);
            }
        }
        Table table = read(new TextFile(path, TextFile.LEGACY, false), request);
        boolean shows = table.names().stream()
                .anyMatch(name -> table.column(name) instanceof Column.Text text
                        && text.levels().stream()
                                .anyMatch(level -> level.chars().anyMatch(c -> c > 127)));
        return shows
                ? table.withWarning(new Warning(
                        "assumed-encoding",
                        "The file is not Unicode, and was read as " + TextFile.LEGACY
                                + ". If its labels look wrong, name its encoding with --encoding."))
                : table;
    }

    private static Table read(TextFile file, Request request) throws IOException {
        Dialect dialect = Dialect.detect(file, request);
        Optional<Table> plain = PlainFileReader.read(file, dialect, request);
        if (plain.isPresent()) {
            return plain.get();
        }
        long line = 1;
        try (CsvReader<CsvRecord> records = Dialect.records(file.open(), dialect.delimiter())) {
            List<String> header = List.of();
            TableBuilder table = null;
            for (CsvRecord record : records) {
                line = record.getStartingLineNumber();
                if (line < dialect.headerLine()
                        || (record.getField(0).isBlank()
                                && record.getFields().stream().allMatch(String::isBlank))) {
                    continue;
                }
                if (table == null) {
                    header = record.getFields();
                    table = new TableBuilder(header, request, dialect.format(), "line");
                } else {
                    requireWhole(record, header);
                    table.add(line, record::getField);
                }
            }
            if (table == null) {
                throw new InputException(
                        "The file is empty. It needs a line of column names, then a line for each row.");
            }
            return table.build();
        } catch (UncheckedIOException | CsvParseException failure) {
            Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
            if (cause instanceof IOException unreadable) {
                throw unreadable;
            }
            throw cause instanceof InputException known
                    ? known
                    : new InputException(
                            "The text cannot be split into fields from about line " + line + " (" + cause.getMessage()
                                    + "). Check its quotation marks. The limits are "
                                    + Phrases.count(Request.MAX_COLUMNS, "field") + " of "
                                    + Phrases.count(Request.MAX_FIELD, "character") + ".",
                            failure);
        }
    }

    /** Empty fields past the end of either are only trailing delimiters. */
    private static void requireWhole(CsvRecord record, List<String> header) {
        int count = record.getFieldCount();
        List<String> surplus = count == header.size()
                ? List.of()
                : count < header.size()
                        ? header.subList(count, header.size())
                        : record.getFields().subList(header.size(), count);
        if (!surplus.isEmpty() && !surplus.stream().allMatch(String::isBlank)) {
            throw new InputException("Line " + record.getStartingLineNumber() + " has " + Phrases.count(count, "field")
                    + " but the header has " + header.size()
                    + ". Complete or remove the line, or quote values that contain the delimiter.");
        }
    }
}
