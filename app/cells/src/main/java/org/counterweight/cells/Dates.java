package org.counterweight.cells;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Dates as days since the start of 1970, to the millisecond, so that every format gives the same number for one moment. */
public final class Dates {
    /** The day from which Stata and SAS count. */
    public static final double START_OF_1960 = -3653;

    private static final double MILLISECONDS = 86_400_000;
    private static final List<String> MONTHS = Stream.of(Month.values())
            .map(month -> month.name().toLowerCase(Locale.ROOT))
            .toList();
    private static final String TIME =
            "(?:(?:[T :]|, )(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(?::(?<second>[0-9]{2}(?:\\.[0-9]{1,9})?))?(?:\\h?(?<half>[AP])M)?"
                    + " ?(?<zone>Z|UTC|[-+][0-9]{2}(?::?[0-9]{2})?)?)?";

    /** In the last, the day and the month may be the other way round. */
    private static final List<Pattern> SPELLINGS = Stream.of(
                    "(?<year>[0-9]{4})([-/.])(?<month>[0-9]{1,2})\\2(?<day>[0-9]{1,2})",
                    "(?<day>[0-9]{1,2})(?:st|nd|rd|th)?[-/. ]{0,2}(?<month>[a-z]{3,9})[-/., ]{0,2}(?<year>[0-9]{4})",
                    "(?<month>[a-z]{3,9})[-. ]{1,2}(?<day>[0-9]{1,2})(?:st|nd|rd|th)?[-, ]{1,2}(?<year>[0-9]{4})",
                    "(?<day>[0-9]{1,2})([-/.]) ?(?<month>[0-9]{1,2})\\2 ?(?<year>(?:1[6-9]|2[01])[0-9]{2})")
            .map(date -> Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE))
            .toList();

    private Dates() {}

    /** Returns the date that text spells, with or without a time, or NaN if it spells none or could be two. */
    public static double parse(String text) {
        Cell cell = read(text);
        return cell.kind() == Cell.Kind.EITHER_FIRST ? Double.NaN : cell.value();
    }

    /** Returns the date that text spells, or a word. */
    static Cell read(String text) {
        if (text.length() < 8 || text.length() > 48 || (text.charAt(0) > '9' && month(text.substring(0, 3)) == 0)) {
            return Cell.WORD;
        }
        for (Pattern spelling : SPELLINGS) {
            Matcher parts = spelling.matcher(text);
            if (parts.matches()) {
                int day = Integer.parseInt(parts.group("day"));
                int month = month(parts.group("month"));
                Cell.Kind kind = !spelling.equals(SPELLINGS.get(3)) || day == month
                        ? Cell.Kind.DATE
                        : month > 12 ? Cell.Kind.MONTH_FIRST : day > 12 ? Cell.Kind.DAY_FIRST : Cell.Kind.EITHER_FIRST;
                double date = kind == Cell.Kind.MONTH_FIRST ? of(parts, day, month) : of(parts, month, day);
                // Another zone may move the day, which then cannot be swapped with the month.
                boolean moved = kind == Cell.Kind.EITHER_FIRST && parts.group("zone") != null;
                return Double.isNaN(date) || moved ? Cell.WORD : new Cell(kind, date, '\0');
            }
        }
        return Cell.WORD;
    }

    /** Returns the number of a month that is given as digits or by the start of its English name, or 0. */
    static int month(String text) {
        String name = text.toLowerCase(Locale.ROOT);
        return Character.isDigit(text.charAt(0))
                ? Integer.parseInt(text)
                : IntStream.range(0, 12)
                                .filter(month -> MONTHS.get(month).startsWith(name))
                                .findFirst()
                                .orElse(-1)
                        + 1;
    }

    private static double of(Matcher parts, int month, int dayOfMonth) {
        try {
            LocalDate day = LocalDate.of(Integer.parseInt(parts.group("year")), month, dayOfMonth);
            if (parts.group("hour") == null) {
                return (double) day.toEpochDay();
            }
            int hour = Integer.parseInt(parts.group("hour"));
            String half = parts.group("half");
            String zone = Objects.toString(parts.group("zone"), "Z").toUpperCase(Locale.ROOT);
            return of(day.atTime(
                            half == null ? hour : hour % 12 + (half.equalsIgnoreCase("P") ? 12 : 0),
                            Integer.parseInt(parts.group("minute")))
                    .plusNanos(Math.round(1e9 * Double.parseDouble(Objects.toString(parts.group("second"), "0"))))
                    .toInstant(ZoneOffset.of(zone.equals("UTC") ? "Z" : zone)));
        } catch (DateTimeException noSuchDay) {
            return Double.NaN;
        }
    }

    /** Returns a date with its day and its month exchanged. */
    static double swapped(double date) {
        LocalDateTime time =
                LocalDateTime.ofInstant(Instant.ofEpochMilli(Math.round(date * MILLISECONDS)), ZoneOffset.UTC);
        return of(time.withMonth(time.getDayOfMonth())
                .withDayOfMonth(time.getMonthValue())
                .toInstant(ZoneOffset.UTC));
    }

    static double of(Instant moment) {
        return (1000.0 * (double) moment.getEpochSecond() + Math.rint(moment.getNano() / 1e6)) / MILLISECONDS;
    }

    /** Returns the date that is so many units after an origin. */
    static double after(double origin, double units, double unitsPerDay) {
        return (origin * MILLISECONDS + Math.rint(units * (MILLISECONDS / unitsPerDay))) / MILLISECONDS;
    }

    /**
     * A date as a file counts it.
     *
     * @param units its distance from the origin
     * @param origin a date
     * @param unitsPerDay 1 for days, 86,400 for seconds
     */
    public record Serial(double units, double origin, double unitsPerDay) {}
}
