package org.counterweight.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.spi.TableReader;

/** Reads comma-separated UTF-8 text whose first line names the columns. */
public final class CsvTableReader implements TableReader {
    @Override
    public String id() {
        return "csv";
    }

    @Override
    public String summary() {
        return "Comma-separated text with a header line.";
    }

    @Override
    public boolean recognises(Path file) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(".csv");
    }

    @Override
    public Table read(Path file, Request request) throws IOException {
        try (BufferedReader text = Files.newBufferedReader(file, StandardCharsets.UTF_8)) {
            text.mark(1);
            if (text.read() != 0xFEFF) {
                text.reset();
            }
            return read(
                    CsvReader.builder()
                            .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                            .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                            .allowUnclosedQuote(false)
                            .ofCsvRecord(text)
                            .iterator(),
                    request);
        } catch (CharacterCodingException | UncheckedIOException | CsvParseException failure) {
            Throwable cause = failure.getCause() == null ? failure : failure.getCause();
            throw new InputException(
                    cause instanceof CharacterCodingException
                            ? "'" + file + "' is not UTF-8 text. Save it as CSV in UTF-8."
                            : "'" + file + "' is not well-formed CSV (" + cause.getMessage()
                                    + "). Check its quotation marks.",
                    failure);
        }
    }

    private static Table read(Iterator<CsvRecord> records, Request request) {
        if (!records.hasNext()) {
            throw new InputException("The file is empty. It needs a line of column names, then a line for each row.");
        }
        List<String> header =
                records.next().getFields().stream().map(String::strip).toList();
        List<String> names = request.columns().isEmpty()
                ? header.stream().filter(name -> !name.isEmpty()).toList()
                : List.copyOf(request.columns());
        int[] positions =
                names.stream().mapToInt(name -> position(header, name)).toArray();
        ColumnBuilder[] builders = names.stream()
                .map(name -> new ColumnBuilder(request.labels().contains(name), request.missing()))
                .toArray(ColumnBuilder[]::new);
        IntStream.Builder lines = IntStream.builder();
        while (records.hasNext()) {
            CsvRecord record = records.next();
            if (record.getField(0).isBlank() && record.getFields().stream().allMatch(String::isBlank)) {
                continue;
            }
            if (record.getFieldCount() != header.size()) {
                throw new InputException("Line " + record.getStartingLineNumber() + " has "
                        + Phrases.count(record.getFieldCount(), "field") + " but the header has " + header.size()
                        + ". Complete the line, or quote values that contain commas.");
            }
            for (int j = 0; j < builders.length; j++) {
                builders[j].add(record.getField(positions[j]));
            }
            lines.add((int) record.getStartingLineNumber());
        }
        int[] lineOfRow = lines.build().toArray();
        Table table = Table.empty().withPlaces(row -> "line " + lineOfRow[row]);
        for (int j = 0; j < builders.length; j++) {
            table = table.with(names.get(j), builders[j].build());
        }
        return table;
    }

    private static int position(List<String> header, String name) {
        int position = header.indexOf(name);
        if (position < 0) {
            boolean otherDelimiter = header.size() == 1 && header.get(0).matches("(?s).*[;\t|].*");
            throw new InputException("The table has no column " + Phrases.quote(name) + ". "
                    + (otherDelimiter
                            ? "Its header is not separated by commas; save it so that it is."
                            : Phrases.suggestion(name, header)));
        }
        if (header.lastIndexOf(name) != position) {
            throw new InputException("Columns " + (position + 1) + " and " + (header.lastIndexOf(name) + 1)
                    + " are both named " + Phrases.quote(name) + ". Rename one of them.");
        }
        return position;
    }
}
