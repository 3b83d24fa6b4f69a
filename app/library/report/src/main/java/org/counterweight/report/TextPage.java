package org.counterweight.report;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Plain text for a terminal: lines, wrapped paragraphs and aligned tables. Users' text cannot control the terminal. */
public final class TextPage {
    private static final int WIDTH = 100;
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u202A-\\u202E\\u2066-\\u2069]");

    private final StringBuilder text = new StringBuilder();

    private TextPage() {}

    public static TextPage blank() {
        return new TextPage();
    }

    /** Returns text with each control character spelled out. */
    public static String plain(String raw) {
        return CONTROL.matcher(raw)
                .replaceAll(found -> String.format(
                        Locale.ROOT, "<U+%04X>", (int) found.group().charAt(0)));
    }

    public TextPage line(String line) {
        text.append(plain(line).stripTrailing()).append('\n');
        return this;
    }

    /** Adds an empty line, unless the page is empty or ends with one. */
    public TextPage gap() {
        return text.isEmpty() || text.lastIndexOf("\n\n") == text.length() - 2 ? this : line("");
    }

    /** Adds wrapped words after a lead, with later lines indented as far as the lead is long. */
    public TextPage paragraph(String lead, String words) {
        StringBuilder current = new StringBuilder(lead);
        for (String word : words.split(" ", -1)) {
            if (current.length() > lead.length() && current.length() + word.length() > WIDTH) {
                line(current.toString());
                current = new StringBuilder(" ".repeat(lead.length()));
            }
            current.append(word).append(' ');
        }
        return line(current.toString());
    }

    /** Adds a table with the given columns aligned left and the others right. A row may be short. */
    public TextPage table(List<List<String>> rows, Integer... left) {
        int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
        for (List<String> row : rows) {
            for (int j = 0; j < row.size(); j++) {
                widths[j] = Math.max(widths[j], plain(row.get(j)).length());
            }
        }
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int j = 0; j < row.size(); j++) {
                String cell = plain(row.get(j));
                String padding = " ".repeat(widths[j] - cell.length());
                line.append(j == 0 ? "  " : "   ").append(List.of(left).contains(j) ? cell + padding : padding + cell);
            }
            line(line.toString());
        }
        return this;
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
