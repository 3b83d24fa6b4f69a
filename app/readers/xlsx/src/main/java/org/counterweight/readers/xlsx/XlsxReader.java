package org.counterweight.readers.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.TableReader;
import org.counterweight.readers.cells.NumberFormat;
import org.counterweight.readers.cells.TableBuilder;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** Reads the one sheet of a workbook that has the needed columns, or the one that is named. A formula counts as its saved value. */
public final class XlsxReader implements TableReader {
    private static final Option<String> SHEET =
            Option.of("sheet", "NAME", "The workbook's sheet.", String.class, name -> name);
    private static final int TITLE_ROWS = 50;

    @Override
    public String id() {
        return "xlsx";
    }

    @Override
    public String summary() {
        return "Excel's .xlsx.";
    }

    @Override
    public List<Option<?>> options() {
        return List.of(SHEET);
    }

    @Override
    public boolean recognises(String head) {
        return head.startsWith("PK\3\4");
    }

    @Override
    public Table read(Path file, Request request) throws IOException {
        requireModest(file);
        try (ReadableWorkbook workbook = new ReadableWorkbook(file.toFile())) {
            Sheet sheet = choose(workbook.getSheets().toList(), request);
            List<List<String>> top = top(sheet);
            int header = TableBuilder.findHeader(top, request).orElseGet(() -> TableBuilder.likeliestHeader(top));
            TableBuilder table = new TableBuilder(top.get(header), request, NumberFormat.LIKELY_POINT, "row");
            try (Stream<Row> rows = sheet.openStream()) {
                rows.skip(header + 1L).forEachOrdered(row -> {
                    List<String> cells = cells(row);
                    if (!cells.stream().allMatch(String::isBlank)) {
                        table.add(row.getRowNum(), position -> position < cells.size() ? cells.get(position) : "");
                    }
                });
            }
            return table.build();
        } catch (RuntimeException failure) {
            throw failure instanceof InputException known
                    ? known
                    : new InputException(
                            "The file is not a sound Excel workbook. Save it again as .xlsx or CSV; if it is a zip archive, unpack it.",
                            failure);
        }
    }

    /** Counts what the archive really holds, as its own sizes may lie. */
    private static void requireModest(Path file) throws IOException {
        long left = (16L << 20) + Request.MAX_EXPANSION * Files.size(file);
        try (ZipFile zip = new ZipFile(file.toFile())) {
            for (ZipEntry entry : zip.stream().toList()) {
                try (InputStream in = zip.getInputStream(entry)) {
                    left -= in.skip(left + 1);
                }
                if (left < 0) {
                    throw new InputException("The workbook decompresses to more than " + Request.MAX_EXPANSION
                            + " times its size, which is the limit. Save it as CSV if it is sound.");
                }
            }
        }
    }

    private static Sheet choose(List<Sheet> sheets, Request request) throws IOException {
        Optional<String> wanted = request.find(SHEET);
        if (wanted.isPresent()) {
            return sheets.stream()
                    .filter(sheet -> sheet.getName().equalsIgnoreCase(wanted.get()))
                    .findFirst()
                    .orElseThrow(() ->
                            new InputException("The workbook has no sheet " + Phrases.quote(wanted.get()) + ". "
                                    + Phrases.suggestion(
                                            wanted.get(),
                                            sheets.stream().map(Sheet::getName).toList())));
        }
        List<Sheet> suitable = new ArrayList<>();
        for (Sheet sheet : sheets) {
            TableBuilder.findHeader(top(sheet), request).ifPresent(header -> suitable.add(sheet));
        }
        if (suitable.size() > 1) {
            throw new InputException("The sheets "
                    + Phrases.list(suitable.stream()
                            .map(sheet -> Phrases.quote(sheet.getName()))
                            .toList()) + " all have these columns. Choose one with --sheet.");
        }
        return suitable.isEmpty() ? sheets.get(0) : suitable.get(0);
    }

    private static List<List<String>> top(Sheet sheet) throws IOException {
        try (Stream<Row> rows = sheet.openStream()) {
            return rows.limit(TITLE_ROWS).map(XlsxReader::cells).toList();
        }
    }

    private static List<String> cells(Row row) {
        return row.stream().map(XlsxReader::text).toList();
    }

    private static String text(@Nullable Cell cell) {
        if (cell == null) {
            return "";
        }
        Object value = cell.getValue();
        return value instanceof Boolean truth
                ? truth ? "TRUE" : "FALSE"
                : value == null ? Objects.requireNonNullElse(cell.getRawValue(), "") : value.toString();
    }
}
