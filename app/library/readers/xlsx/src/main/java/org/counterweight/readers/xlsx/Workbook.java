package org.counterweight.readers.xlsx;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLStreamException;
import org.counterweight.cells.Dates;
import org.jspecify.annotations.Nullable;

/**
 * What a workbook's sheets share. It is read here because the libraries for it spend time on every empty column up to a
 * row's last styled cell, and refuse dates that are stored as ISO text.
 */
final class Workbook {
    /** Excel counts from the last day of 1899, and takes 1900 for a leap year. */
    private static final double ORIGIN_1900 = -25569;

    private static final double ORIGIN_1904 = -24107;

    private final ZipFile zip;
    private final Map<String, String> sheets = new LinkedHashMap<>();
    private final List<String> strings = new ArrayList<>();
    private final BitSet dateStyles = new BitSet();
    private double origin = ORIGIN_1900;

    private record Link(String type, String part) {}

    Workbook(ZipFile zip) throws IOException, XMLStreamException {
        this.zip = zip;
        String main = links("").values().stream()
                .filter(link -> link.type.endsWith("/officeDocument"))
                .map(Link::part)
                .findFirst()
                .orElse("xl/workbook.xml");
        Map<String, Link> links = links(main);
        try (Xml xml = open(main)) {
            while (xml.nextWithin("workbook")) {
                Link link = links.get(xml.attribute("id"));
                if (xml.name().equals("sheet") && link != null && link.type.endsWith("/worksheet")) {
                    sheets.put(xml.attribute("name"), link.part);
                } else if (xml.name().equals("workbookPr")
                        && xml.attribute("date1904").matches("1|true")) {
                    origin = ORIGIN_1904;
                }
            }
        }
        for (Link link : links.values()) {
            // Some writers link to a part that they have no need to write.
            if (link.type.endsWith("/sharedStrings") && zip.getEntry(link.part) != null) {
                readStrings(link.part);
            } else if (link.type.endsWith("/styles") && zip.getEntry(link.part) != null) {
                readStyles(link.part);
            }
        }
    }

    private Map<String, Link> links(String part) throws IOException, XMLStreamException {
        String folder = part.substring(0, part.lastIndexOf('/') + 1);
        Map<String, Link> links = new HashMap<>();
        try (Xml xml = open(folder + "_rels/" + part.substring(folder.length()) + ".rels")) {
            while (xml.nextWithin("Relationships")) {
                String target = xml.attribute("Target");
                links.put(
                        xml.attribute("Id"),
                        new Link(
                                xml.attribute("Type"), target.startsWith("/") ? target.substring(1) : folder + target));
            }
        }
        return links;
    }

    private void readStrings(String part) throws IOException, XMLStreamException {
        try (Xml xml = open(part)) {
            while (xml.nextWithin("sst")) {
                if (xml.name().equals("si")) {
                    strings.add(xml.richText());
                }
            }
        }
    }

    private void readStyles(String part) throws IOException, XMLStreamException {
        Map<String, String> formats = new HashMap<>();
        try (Xml xml = open(part)) {
            while (xml.nextWithin("cellXfs") && !xml.name().equals("cellXfs")) {
                if (xml.name().equals("numFmt")) {
                    formats.put(xml.attribute("numFmtId"), xml.attribute("formatCode"));
                }
            }
            for (int style = 0; xml.nextWithin("cellXfs"); ) {
                if (xml.name().equals("xf")) {
                    dateStyles.set(style++, isDate(xml.attribute("numFmtId"), formats.get(xml.attribute("numFmtId"))));
                }
            }
        }
    }

    /** A format shows a date if it has a day or a year outside its literal text. A time alone stays a number. */
    private static boolean isDate(String id, @Nullable String code) {
        return code == null
                ? id.matches("1[4-7]|2[27-9]|3[0146]|5[0-478]")
                : code.replaceAll("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].|(?i:standard)", "")
                        .matches("(?is).*([dy]|mmm).*");
    }

    private Xml open(String part) throws IOException, XMLStreamException {
        ZipEntry entry = zip.getEntry(part);
        if (entry == null) {
            throw new IOException("it lacks its part " + part);
        }
        return new Xml(zip.getInputStream(entry));
    }

    List<String> sheetNames() {
        return List.copyOf(sheets.keySet());
    }

    SheetRows rows(String sheet) throws IOException, XMLStreamException {
        return new SheetRows(this, open(Objects.requireNonNull(sheets.get(sheet))));
    }

    String string(int position) {
        return strings.get(position);
    }

    Object number(double value, int style) {
        return dateStyles.get(style)
                ? new Dates.Serial(origin == ORIGIN_1900 && value < 60 ? value + 1 : value, origin, 1)
                : (Object) value;
    }
}
