package org.counterweight.readers.xlsx;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** One part of a workbook, read element by element. Namespaces are ignored, and nothing outside the part is ever fetched. */
final class Xml implements Closeable {
    private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

    private final InputStream in;
    private final XMLStreamReader reader;

    Xml(InputStream in) throws XMLStreamException {
        this.in = in;
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        // Without a DTD the only entities are the likes of &lt;, which never expand. Java 24 allows only 100,000 of
        // them.
        factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "0");
        factory.setProperty("jdk.xml.totalEntitySizeLimit", "0");
        reader = factory.createXMLStreamReader(in);
    }

    /** Moves to the start of the next element, and returns false at the end of an enclosing one or of the part. */
    boolean nextWithin(String enclosing) throws XMLStreamException {
        while (reader.hasNext()) {
            reader.next();
            if (reader.isStartElement()) {
                return true;
            }
            if (reader.isEndElement() && name().equals(enclosing)) {
                return false;
            }
        }
        return false;
    }

    String name() {
        return reader.getLocalName();
    }

    /** Returns an attribute of the current element, or nothing but an empty string. */
    String attribute(String name) {
        return Objects.requireNonNullElse(reader.getAttributeValue(null, name), "");
    }

    String content() throws XMLStreamException {
        String text = reader.getElementText();
        return text.contains("_x")
                ? ESCAPE.matcher(text)
                        .replaceAll(found ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1), 16))))
                : text;
    }

    /** Returns the runs of text in the current element, without their phonetic guides. */
    String richText() throws XMLStreamException {
        String enclosing = name();
        StringBuilder text = new StringBuilder();
        while (nextWithin(enclosing)) {
            if (name().equals("t")) {
                text.append(content());
            }
            for (boolean guide = name().equals("rPh"); guide; ) {
                guide = nextWithin("rPh");
            }
        }
        return text.toString();
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
