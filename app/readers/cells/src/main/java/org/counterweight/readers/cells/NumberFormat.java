package org.counterweight.readers.cells;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** How a file writes its numbers. */
public enum NumberFormat {
    /** A decimal point, with commas between thousands. */
    POINT('.', ','),
    /** A decimal comma, with points between thousands. */
    COMMA(',', '.'),
    /** A decimal point for want of any sign of another. 1,234 is then ambiguous. */
    LIKELY_POINT('.', ','),
    /** No sign either way, in a file where both are usual. 1.234 is ambiguous too. */
    UNKNOWN('.', ',');

    private static final Pattern AMBIGUOUS = Pattern.compile("[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}");
    private static final Pattern NEGATIVE = Pattern.compile("\\((.+)\\)|(.+)-|[-\u2212](.+)");

    private final char decimal;
    private final char grouping;
    private final Pattern grouped;

    NumberFormat(char decimal, char grouping) {
        this.decimal = decimal;
        this.grouping = grouping;
        grouped = Pattern.compile("[1-9][0-9]{0,2}(?:[" + grouping + " '\u2019\u00A0\u202F][0-9]{2,3}){0,6}[" + grouping
                + " '\u2019\u00A0\u202F][0-9]{3}(?:[" + decimal + "][0-9]*)?");
    }

    /** Infers the format from cells that can be read in only one way. */
    public static NumberFormat infer(Stream<String> cells, NumberFormat otherwise) {
        Map<Boolean, Long> votes = cells.map(String::strip)
                .filter(cell -> !cell.isEmpty() && Double.isNaN(POINT.parse(cell)) != Double.isNaN(COMMA.parse(cell)))
                .collect(Collectors.partitioningBy(cell -> Double.isNaN(POINT.parse(cell)), Collectors.counting()));
        long commas = votes.getOrDefault(true, 0L);
        long points = votes.getOrDefault(false, 0L);
        return commas == 0 && points == 0
                ? otherwise
                : commas == 0 ? POINT : points == 0 ? COMMA : commas > points ? COMMA : LIKELY_POINT;
    }

    boolean isAmbiguous(String cell) {
        return (this == UNKNOWN || (this == LIKELY_POINT && cell.indexOf(',') >= 0))
                && AMBIGUOUS.matcher(cell).matches();
    }

    /** Returns the number that a cell spells, or NaN. */
    double parse(String cell) {
        double plain = plain(cell);
        if (!Double.isNaN(plain) || cell.length() > 60) {
            return plain;
        }
        if (cell.matches("(?i)[-+]?inf(inity)?")) {
            return Double.POSITIVE_INFINITY;
        }
        Matcher negative = NEGATIVE.matcher(cell);
        boolean minus = negative.matches();
        String size = minus
                ? Stream.of(negative.group(1), negative.group(2), negative.group(3))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElseThrow()
                : cell;
        String digits = grouped.matcher(size).matches() ? size.replaceAll("[^0-9" + decimal + "]", "") : size;
        return digits.startsWith("-") ? Double.NaN : minus ? -plain(digits) : plain(digits);
    }

    /** Java's own 1d, 2f and 0x1p3 are not numbers here. */
    private double plain(String cell) {
        char first = cell.charAt(0);
        char last = cell.charAt(cell.length() - 1);
        boolean likely = (first <= '9' && first >= '+') && (last == decimal || (last >= '0' && last <= '9'));
        if (!likely || cell.indexOf(grouping) >= 0 || cell.indexOf('x') >= 0 || cell.indexOf('X') >= 0) {
            return Double.NaN;
        }
        try {
            return JavaDoubleParser.parseDouble(decimal == '.' ? cell : cell.replace(decimal, '.'));
        } catch (NumberFormatException notANumber) {
            return Double.NaN;
        }
    }
}
