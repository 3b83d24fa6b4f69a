package org.counterweight.readers.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLStreamException;
import org.counterweight.cells.CellRule;
import org.counterweight.cells.Layout;
import org.counterweight.cells.TableBuilder;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.TableReader;
import org.jspecify.annotations.Nullable;

/** Reads the one sheet of a workbook that has the needed columns, or the one that is named. A formula counts as its saved value. */
public final class XlsxReader extends NamedProvider implements TableReader {
    private static final Option<String> SHEET =
            Option.of("sheet", "NAME", "The workbook's sheet.", String.class, name -> name);

    public XlsxReader() {
        super("xlsx", "Excel's .xlsx.", CellRule.optionsWith(SHEET));
    }

    @Override
    public boolean recognises(String head) {
        return head.startsWith("PK\3\4");
    }

    @Override
    public Table read(Path file, Request request) throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            requireModest(zip, Files.size(file));
            Workbook book = new Workbook(zip);
            return read(book, choose(book, request), request);
        } catch (XMLStreamException | IllegalArgumentException | IndexOutOfBoundsException failure) {
            throw new InputException("The file is not a sound Excel workbook. Save it again as .xlsx or CSV.", failure);
        }
    }

    private static Table read(Workbook book, String sheet, Request request) throws IOException, XMLStreamException {
        List<List<String>> top = top(book, sheet);
        int header = Layout.findHeader(top, request).orElseGet(() -> Layout.likeliestHeader(top));
        TableBuilder table = new TableBuilder(top.get(header), request, CellRule.of(request), "row");
        Layout layout = new Layout();
        try (SheetRows rows = book.rows(sheet)) {
            int position = 0;
            for (SheetRows.Row next = rows.next(); next != null; next = rows.next()) {
                SheetRows.Row row = next;
                if (position++ > header) {
                    layout.offer(
                            top.get(header).size() > 1
                                    && row.cells().firstEntry().getValue() instanceof String first
                                    && Layout.couldBeNote(first, row.cells().size() == 1, false),
                            () -> table.add(
                                    row.number(), column -> saved(row.cells().get(column))));
                }
            }
        }
        return table.build();
    }

    private static @Nullable Object saved(@Nullable Object cell) {
        if (cell instanceof SheetRows.Unsaved formula) {
            throw new InputException("The formulas have no saved values, as in cell " + formula.address()
                    + ". Open the workbook in a spreadsheet and save it, which computes them.");
        }
        return cell;
    }

    /** Counts what the archive really holds, as its own sizes may lie. */
    private static void requireModest(ZipFile zip, long size) throws IOException {
        long left = (16L << 20) + Request.MAX_EXPANSION * size;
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

    private static String choose(Workbook book, Request request) throws IOException, XMLStreamException {
        List<String> sheets = book.sheetNames();
        Optional<String> wanted = request.find(SHEET);
        if (wanted.isPresent()) {
            return sheets.stream()
                    .filter(wanted.get()::equalsIgnoreCase)
                    .findFirst()
                    .orElseThrow(() -> new InputException("The workbook has no sheet " + Phrases.quote(wanted.get())
                            + ". " + Phrases.suggestion(wanted.get(), sheets)));
        }
        List<String> suitable = new ArrayList<>();
        for (String sheet : sheets.size() == 1 ? List.<String>of() : sheets) {
            Layout.findHeader(top(book, sheet), request).ifPresent(header -> suitable.add(sheet));
        }
        if (suitable.size() > 1) {
            throw new InputException("The sheets "
                    + Phrases.list(suitable.stream().map(Phrases::quote).toList())
                    + " all have these columns. Choose one with --sheet.");
        }
        return suitable.isEmpty() ? sheets.get(0) : suitable.get(0);
    }

    private static List<List<String>> top(Workbook book, String sheet) throws IOException, XMLStreamException {
        List<List<String>> top = new ArrayList<>();
        try (SheetRows rows = book.rows(sheet)) {
            for (SheetRows.Row row = rows.next(); row != null && top.size() < Layout.MARGIN; row = rows.next()) {
                top.add(row.texts());
            }
        }
        return top;
    }
}
