package org.counterweight.readers.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.TableReader;
import org.counterweight.readers.cells.NumberFormat;
import org.counterweight.readers.cells.TableBuilder;

/** How a text is laid out, judged from its start: the delimiter, the header's line and the format of numbers. The sample runs from the header on. */
record Dialect(char delimiter, long headerLine, NumberFormat format, List<List<String>> sample) {
    static final Option<String> DELIMITER =
            Option.choice("delimiter", "What separates the fields.", "auto", "comma", "semicolon", "tab", "bar");
    static final Option<String> DECIMAL = Option.choice("decimal", "The decimal mark.", "auto", "point", "comma");

    private static final Map<String, Character> DELIMITERS =
            Map.of("comma", ',', "semicolon", ';', "tab", '\t', "bar", '|');
    private static final int SAMPLE_CHARACTERS = 1 << 20;
    private static final int SAMPLE_RECORDS = 300;
    private static final int TITLE_RECORDS = 50;

    static Dialect detect(TextFile file, TableReader.Request request) throws IOException {
        char[] start = new char[SAMPLE_CHARACTERS];
        int length = 0;
        try (Reader text = file.open()) {
            for (int count = 0;
                    count >= 0 && length < start.length;
                    count = text.read(start, length, start.length - length)) {
                length += count;
            }
        }
        String sample = new String(start, 0, length);
        Character given = DELIMITERS.get(request.find(DELIMITER).orElse(""));
        Optional<Dialect> likeliest = Optional.empty();
        long widest = 0;

        for (char delimiter : given == null ? List.of(',', ';', '\t', '|') : List.of(given)) {
            List<CsvRecord> records = sample(sample, delimiter);
            if (records.isEmpty()
                    && sample.chars().filter(c -> c == delimiter).count() >= TableReader.Request.MAX_COLUMNS) {
                // Reading with it reports the limit.
                return new Dialect(delimiter, 1, NumberFormat.LIKELY_POINT, List.of());
            }
            List<List<String>> top = records.stream()
                    .limit(TITLE_RECORDS)
                    .map(CsvRecord::getFields)
                    .toList();
            OptionalInt found = TableBuilder.findHeader(top, request);
            if (found.isPresent()) {
                return of(delimiter, records, found.getAsInt(), request);
            }
            int header = top.stream().flatMap(List::stream).allMatch(String::isBlank)
                    ? -1
                    : TableBuilder.likeliestHeader(top);
            long width = header < 0
                    ? 0
                    : 1
                            + top.get(header).stream()
                                    .filter(cell -> cell.matches("(?s).*\\p{L}.*"))
                                    .count();
            if (width > widest) {
                widest = width;
                likeliest = Optional.of(of(delimiter, records, header, request));
            }
        }
        return likeliest.orElse(new Dialect(',', 1, NumberFormat.LIKELY_POINT, List.of()));
    }

    private static Dialect of(char delimiter, List<CsvRecord> records, int header, TableReader.Request request) {
        String decimal = request.find(DECIMAL).orElse("auto");
        Stream<String> cells = records.stream()
                .skip(header + 1L)
                .flatMap(record -> record.getFields().stream())
                .limit(2000);
        NumberFormat format = decimal.equals("auto")
                ? NumberFormat.infer(cells, delimiter == ';' ? NumberFormat.UNKNOWN : NumberFormat.LIKELY_POINT)
                : NumberFormat.valueOf(decimal.toUpperCase(Locale.ROOT));
        return new Dialect(
                delimiter,
                records.get(header).getStartingLineNumber(),
                format,
                records.stream().skip(header).map(CsvRecord::getFields).toList());
    }

    private static List<CsvRecord> sample(String text, char delimiter) throws IOException {
        List<CsvRecord> records = new ArrayList<>();
        try (CsvReader<CsvRecord> reader = records(new StringReader(text), delimiter)) {
            reader.stream().limit(SAMPLE_RECORDS).forEachOrdered(records::add);
        } catch (CsvParseException wrongDelimiterOrCutShort) {
            // What came before it is still evidence, and a real fault recurs when the whole file is read.
        }
        return records;
    }

    static CsvReader<CsvRecord> records(Reader text, char delimiter) {
        return CsvReader.builder()
                .fieldSeparator(delimiter)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .allowUnclosedQuote(false)
                .trimWhitespacesAroundQuotes(false)
                .maxBufferSize(2 * TableReader.Request.MAX_FIELD)
                .build(
                        CsvRecordHandler.of(handler -> handler.maxFields(TableReader.Request.MAX_COLUMNS)
                                .maxFieldSize(TableReader.Request.MAX_FIELD)
                                .maxRecordSize(8 * TableReader.Request.MAX_FIELD)),
                        text);
    }
}
