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
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.counterweight.cells.Layout;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.TableReader;
import org.jspecify.annotations.Nullable;

/**
 * How a text is laid out, judged from its start.
 *
 * @param header the names, led by an empty one where the rows start with R's row names
 * @param fields the usual number of fields in a row, which is more than the header's if rows end with a delimiter
 * @param sample the first rows under the header
 */
record Dialect(char delimiter, long headerLine, List<String> header, int fields, List<List<String>> sample) {
    static final Option<String> DELIMITER = Option.choice(
            "delimiter", "What separates the fields.", "auto", "comma", "semicolon", "tab", "bar", "space");

    private static final Map<String, Character> DELIMITERS =
            Map.of("comma", ',', "semicolon", ';', "tab", '\t', "bar", '|', "space", ' ');
    private static final int SAMPLE_CHARACTERS = 1 << 20;
    private static final int SAMPLE_RECORDS = 300;

    static Dialect detect(TextFile file, TableReader.Request request) throws IOException {
        Character given = DELIMITERS.get(request.find(DELIMITER).orElse(""));
        String start = start(file);
        if (start.lastIndexOf(0, 512) >= 0) {
            throw new InputException("The file is not " + file.charset()
                    + " text, and no installed reader knows its format. Save it as CSV; 'plugins' lists the readers."
                    + " If it is UTF-16 without a byte order mark, give --encoding UTF-16LE or UTF-16BE.");
        }
        Dialect likeliest = null;
        long widest = -1;
        for (char delimiter : given == null ? List.of(',', ';', '\t', '|', ' ') : List.of(given)) {
            List<CsvRecord> records = sample(start, delimiter);
            if (records.isEmpty()
                    && start.chars().filter(c -> c == delimiter).count() >= TableReader.Request.MAX_COLUMNS) {
                throw unsplittable(1, "it has too many", null);
            }
            List<List<String>> top = records.stream()
                    .limit(Layout.MARGIN)
                    .map(CsvRecord::getFields)
                    .toList();
            OptionalInt found = Layout.findHeader(top, request);
            if (found.isPresent()) {
                return of(delimiter, start, records, top, found.getAsInt());
            }
            if (!top.stream().flatMap(List::stream).allMatch(String::isBlank)) {
                int header = Layout.likeliestHeader(top);
                long width = top.get(header).stream()
                        .filter(cell -> cell.matches("(?s).*\\p{L}.*"))
                        .count();
                // Names and titles have spaces in them, so spaces separate only where nothing else does.
                if (width > widest && (delimiter != ' ' || widest <= 1)) {
                    widest = width;
                    likeliest = of(delimiter, start, records, top, header);
                }
            }
        }
        if (likeliest == null) {
            throw start.matches("[\\s,;|]*") ? Layout.empty() : unsplittable(1, "no row could be read", null);
        }
        return likeliest;
    }

    /** Returns the first characters. They go on to the end of the first line, however wide the table is. */
    private static String start(TextFile file) throws IOException {
        StringBuilder start = new StringBuilder();
        char[] more = new char[1 << 16];
        try (Reader text = file.open()) {
            int count = 0;
            while (count >= 0 && start.length() < (start.indexOf("\n") < 0 ? 9 : 1) * SAMPLE_CHARACTERS) {
                count = text.read(more);
                start.append(more, 0, Math.max(0, count));
            }
        }
        return start.toString();
    }

    private static Dialect of(
            char delimiter, String start, List<CsvRecord> records, List<List<String>> top, int position) {
        List<String> header = new ArrayList<>(top.get(position));
        List<List<String>> rows = records.stream()
                .limit(start.length() < SAMPLE_CHARACTERS ? records.size() : records.size() - 1)
                .skip(position + 1L)
                .map(CsvRecord::getFields)
                .filter(row -> !row.stream().allMatch(String::isBlank))
                .toList();
        int fields = rows.stream().collect(Collectors.groupingBy(List::size, Collectors.counting())).entrySet().stream()
                .filter(size -> size.getKey() >= header.size() && 2 * size.getValue() > rows.size())
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(header.size());
        List<List<String>> usual =
                rows.stream().filter(row -> row.size() == fields).toList();
        // Unquoted decimal commas add a field too, so between commas only R's own quotes are believed.
        if (fields == header.size() + 1
                && (delimiter != ',' || start.startsWith("\""))
                && usual.stream().anyMatch(row -> !row.get(fields - 1).isBlank())
                && usual.stream().map(row -> row.get(0)).distinct().count() == usual.size()) {
            header.add(0, "");
        }
        return new Dialect(delimiter, records.get(position).getStartingLineNumber(), header, fields, usual);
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

    /**
     * Returns whether a row has the table's shape. It may lack fields that have no name, and end with empty ones if most
     * rows do. Any other surplus, even an empty one, may be a value that a stray delimiter has pushed along.
     */
    boolean fits(CsvRecord row) {
        int count = row.getFieldCount();
        if (count == header.size()) {
            return true;
        }
        List<String> rest = count < header.size()
                ? header.subList(count, header.size())
                : row.getFields().subList(header.size(), count);
        return count <= fields && rest.stream().allMatch(String::isBlank);
    }

    static InputException unsplittable(long line, @Nullable String reason, @Nullable Throwable cause) {
        String message = "The text cannot be split into fields from about line " + line + " (" + reason
                + "). Check its quotation marks. The limits are "
                + Phrases.count(TableReader.Request.MAX_COLUMNS, "field") + " of "
                + Phrases.count(TableReader.Request.MAX_FIELD, "character") + ".";
        return cause == null ? new InputException(message) : new InputException(message, cause);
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
                        delimiter == ' ' ? new SingleSpaces(text) : text);
    }
}
