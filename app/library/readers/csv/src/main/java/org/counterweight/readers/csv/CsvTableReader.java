package org.counterweight.readers.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.counterweight.cells.CellRule;
import org.counterweight.cells.Encoding;
import org.counterweight.cells.Layout;
import org.counterweight.cells.TableBuilder;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.spi.TableReader;

/** Reads delimited text as it is really saved. What the file does not show is asked for, not guessed. */
public final class CsvTableReader extends NamedProvider implements TableReader {

    public CsvTableReader() {
        super(
                "csv",
                "Text separated by commas, semicolons, tabs, bars or spaces.",
                CellRule.optionsWith(Dialect.DELIMITER, Encoding.OPTION));
    }

    /** Text has no mark of its own; it is what no other reader claims. */
    @Override
    public boolean recognises(String head) {
        return false;
    }

    @Override
    public Table read(Path path, Request request) throws IOException {
        TextFile file = TextFile.of(path, request.find(Encoding.OPTION));
        try {
            return file.encoding().noteIn(read(file, request));
        } catch (CharacterCodingException notThatEncoding) {
            throw new InputException(
                    "The file is not valid " + file.charset() + " text"
                            + (file.encoding().assumed() ? ", which its start looked like" : "")
                            + ". Name its encoding with --encoding, such as cp1252 for western Windows.",
                    notThatEncoding);
        }
    }

    private static Table read(TextFile file, Request request) throws IOException {
        Dialect dialect = Dialect.detect(file, request);
        CellRule rule = CellRule.of(request).between(dialect.delimiter());
        Optional<Table> plain = PlainFileReader.read(file, dialect, request, rule);
        if (plain.isPresent()) {
            return plain.get();
        }
        TableBuilder table = new TableBuilder(dialect.header(), request, rule, "line");
        Layout layout = new Layout();
        long line = 1;
        try (CsvReader<CsvRecord> records = Dialect.records(file.open(), dialect.delimiter())) {
            for (CsvRecord record : records) {
                line = record.getStartingLineNumber();
                int first = filled(record, 0);
                if (line > dialect.headerLine() && first >= 0) {
                    boolean fits = dialect.fits(record);
                    layout.offer(
                            dialect.header().size() > 1
                                    && Layout.couldBeNote(record.getField(first), filled(record, first + 1) < 0, !fits),
                            () -> {
                                if (!fits) {
                                    throw misshapen(record, dialect);
                                }
                                table.add(record.getStartingLineNumber(), record::getField);
                            });
                }
            }
            return table.build();
        } catch (UncheckedIOException | CsvParseException failure) {
            table.discard();
            Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
            if (cause instanceof IOException unreadable) {
                throw unreadable;
            }
            throw cause instanceof InputException known
                    ? known
                    : Dialect.unsplittable(line, cause.getMessage(), failure);
        }
    }

    /** Returns the position of the next field that is not empty, or -1. */
    private static int filled(CsvRecord record, int from) {
        for (int position = from; position < record.getFieldCount(); position++) {
            if (!record.getField(position).isBlank()) {
                return position;
            }
        }
        return -1;
    }

    private static InputException misshapen(CsvRecord record, Dialect dialect) {
        return new InputException(
                "Line " + record.getStartingLineNumber() + " has " + Phrases.count(record.getFieldCount(), "field")
                        + " but the header has " + dialect.header().size()
                        + ". Complete or remove the line, or quote values that contain the delimiter.");
    }
}
