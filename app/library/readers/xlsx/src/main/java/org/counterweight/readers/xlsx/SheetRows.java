package org.counterweight.readers.xlsx;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import javax.xml.stream.XMLStreamException;
import org.counterweight.core.Column;
import org.jspecify.annotations.Nullable;

/** The rows of a sheet that are not empty, one at a time. */
final class SheetRows implements Closeable {
    private static final int COLUMNS = 16_384;

    /** A formula that no program has computed yet. */
    record Unsaved(String address) {}

    /** A row's number, and its cells that are not empty by their positions from 0. */
    record Row(long number, NavigableMap<Integer, Object> cells) {
        List<String> texts() {
            Column numbers = Column.of(0);
            return IntStream.rangeClosed(0, cells.lastKey())
                    .mapToObj(position -> cells.getOrDefault(position, ""))
                    .map(cell -> cell instanceof Double number ? numbers.label(number) : cell.toString())
                    .toList();
        }
    }

    private final Workbook book;
    private final Xml xml;
    private long number;

    SheetRows(Workbook book, Xml xml) {
        this.book = book;
        this.xml = xml;
    }

    @Nullable
    Row next() throws XMLStreamException {
        while (xml.nextWithin("sheetData")) {
            if (xml.name().equals("row")) {
                number = xml.attribute("r").isEmpty() ? number + 1 : Long.parseLong(xml.attribute("r"));
                NavigableMap<Integer, Object> cells = cells();
                if (!cells.isEmpty()) {
                    return new Row(number, cells);
                }
            }
        }
        return null;
    }

    private NavigableMap<Integer, Object> cells() throws XMLStreamException {
        NavigableMap<Integer, Object> cells = new TreeMap<>();
        for (int position = -1; xml.nextWithin("row"); ) {
            if (xml.name().equals("c")) {
                String address = xml.attribute("r");
                position = address.isEmpty() ? position + 1 : column(address);
                Object cell = cell(address);
                if (!(cell instanceof String text && text.isBlank())) {
                    cells.put(Objects.checkIndex(position, COLUMNS), cell);
                }
            }
        }
        return cells;
    }

    private static int column(String address) {
        int column = 0;
        for (int i = 0; i < address.length() && address.charAt(i) >= 'A'; i++) {
            column = 26 * column + address.charAt(i) - 'A' + 1;
        }
        return column - 1;
    }

    private Object cell(String address) throws XMLStreamException {
        String type = xml.attribute("t");
        String style = xml.attribute("s");
        String value = null;
        boolean formula = false;
        while (xml.nextWithin("c")) {
            formula |= xml.name().equals("f");
            value = xml.name().equals("v") ? xml.content() : xml.name().equals("is") ? xml.richText() : value;
        }
        if (value == null || value.isEmpty()) {
            // A formula whose result is empty text has been computed.
            return formula && (value == null || !type.equals("str")) ? new Unsaved(address) : "";
        }
        return switch (type) {
            case "", "n" -> book.number(Double.parseDouble(value), style.isEmpty() ? 0 : Integer.parseInt(style));
            case "s" -> book.string(Integer.parseInt(value));
            case "b" -> value.matches("1|true") ? "TRUE" : "FALSE";
            default -> value;
        };
    }

    @Override
    public void close() throws IOException {
        xml.close();
    }
}
