package org.counterweight.readers.csv;

import java.io.IOException;
import java.io.Reader;

/** Text separated by spaces, with each run of them outside quotes made one, and none at either end of a line. */
final class SingleSpaces extends Reader {
    private final Reader text;
    private final StringBuilder ready = new StringBuilder();
    private boolean quoted;
    private boolean escaping;
    private boolean inLine;
    private boolean gap;

    SingleSpaces(Reader text) {
        this.text = text;
    }

    @Override
    public int read(char[] into, int from, int length) throws IOException {
        while (ready.isEmpty()) {
            int count = text.read(into, from, length);
            if (count <= 0) {
                return count;
            }
            for (int i = 0; i < count; i++) {
                take(into[from + i]);
            }
        }
        int count = Math.min(length, ready.length());
        ready.getChars(0, count, into, from);
        ready.delete(0, count);
        return count;
    }

    /** R's write.table puts a backslash before a quotation mark within a value, where others double it. */
    private void take(char c) {
        if (escaping) {
            ready.append(c == '"' ? '"' : '\\').append(c);
            escaping = false;
        } else if (quoted) {
            escaping = c == '\\';
            quoted = c != '"';
            ready.append(escaping ? "" : String.valueOf(c));
        } else if (c == ' ' || c == '\t') {
            gap = inLine;
        } else {
            boolean opens = gap || !inLine || ready.isEmpty() || ready.charAt(ready.length() - 1) == '"';
            inLine = c != '\n' && c != '\r';
            ready.append(gap && inLine ? " " : "").append(c);
            gap = false;
            quoted = c == '"' && opens;
        }
    }

    @Override
    public void close() throws IOException {
        text.close();
    }
}
