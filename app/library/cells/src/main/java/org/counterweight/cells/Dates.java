package org.counterweight.cells;

import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Dates as days since the start of 1970, to the millisecond, so that every format gives the same number for one moment. */
public final class Dates {
    /** The day from which Stata and SAS count. */
    public static final double START_OF_1960 = -3653;

    private static final double MILLISECONDS = 86_400_000;
    private static final List<String> MONTHS = Stream.of(Month.values())
            .map(month -> month.name().toLowerCase(Locale.ROOT))
            .toList();

    /** A time and a zone that may follow a date. The hour is resolved here, as it may be on either clock. */
    private static final DateTimeFormatter TIME = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .appendPattern("['T'][:][,][ ]H:mm[:ss")
            .optionalStart()
            .appendFraction(ChronoField.NANO_OF_SECOND, 1, 9, true)
            .appendPattern("]][ ][\u202F][\u00A0]")
            .optionalStart()
            .appendText(ChronoField.AMPM_OF_DAY, Map.of(0L, "AM", 1L, "PM"))
            .appendPattern("][ ][XXX][X]['UTC']")
            .toFormatter(Locale.ROOT);

    private static final String ORDINAL = "d['st']['nd']['rd']['th']";
    private static final String GAP = "[-][/][.][,][ ]";

    /** Spellings whose order is certain. */
    private static final List<DateTimeFormatter> CERTAIN = spellings(
            "uuuu-M-d",
            "uuuu/M/d",
            "uuuu.M.d",
            ORDINAL + GAP + "MMM" + GAP + "uuuu",
            "MMM" + GAP + ORDINAL + GAP + "uuuu");

    /** Spellings in which the day and the month may be the other way round. */
    private static final List<DateTimeFormatter> UNCERTAIN =
            spellings("d/[ ]M/[ ]uuuu", "d.[ ]M.[ ]uuuu", "d-[ ]M-[ ]uuuu");

    private Dates() {}

    /** A month's name is English, whole or cut short, whatever the locales that are installed. */
    private static List<DateTimeFormatter> spellings(String... patterns) {
        return Stream.of(patterns)
                .map(pattern -> {
                    DateTimeFormatterBuilder spelling = new DateTimeFormatterBuilder().parseCaseInsensitive();
                    String[] around = pattern.split("MMM", -1);
                    spelling.appendPattern(around[0]);
                    if (around.length > 1) {
                        for (int letters : new int[] {9, 4, 3}) {
                            spelling.optionalStart()
                                    .appendText(
                                            ChronoField.MONTH_OF_YEAR,
                                            IntStream.range(0, 12)
                                                    .boxed()
                                                    .collect(Collectors.toMap(
                                                            month -> month + 1L,
                                                            month -> MONTHS.get(month)
                                                                    .substring(
                                                                            0,
                                                                            Math.min(
                                                                                    letters,
                                                                                    MONTHS.get(month)
                                                                                            .length())))))
                                    .optionalEnd();
                        }
                        spelling.appendPattern(around[1]);
                    }
                    return spelling.appendOptional(TIME).toFormatter(Locale.ROOT);
                })
                .toList();
    }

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
        TemporalAccessor certain = fields(text, CERTAIN);
        TemporalAccessor parts = certain != null ? certain : fields(text, UNCERTAIN);
        if (parts == null || (certain == null && Math.abs(field(parts, ChronoField.YEAR) - 1899.5) > 300)) {
            return Cell.WORD;
        }
        int day = field(parts, ChronoField.DAY_OF_MONTH);
        int month = field(parts, ChronoField.MONTH_OF_YEAR);
        Cell.Kind kind = certain != null || day == month
                ? Cell.Kind.DATE
                : month > 12 ? Cell.Kind.MONTH_FIRST : day > 12 ? Cell.Kind.DAY_FIRST : Cell.Kind.EITHER_FIRST;
        double date = kind == Cell.Kind.MONTH_FIRST ? of(parts, day, month) : of(parts, month, day);
        // Another zone may move the day, which then cannot be swapped with the month.
        boolean moved = kind == Cell.Kind.EITHER_FIRST && field(parts, ChronoField.OFFSET_SECONDS) != 0;
        return Double.isNaN(date) || moved ? Cell.WORD : new Cell(kind, date, '\0');
    }

    /** Returns the fields of the first spelling that takes the whole text. They are not yet checked, as the month may be a day. */
    private static @Nullable TemporalAccessor fields(String text, List<DateTimeFormatter> spellings) {
        for (DateTimeFormatter spelling : spellings) {
            ParsePosition end = new ParsePosition(0);
            TemporalAccessor parts = spelling.parseUnresolved(text, end);
            if (parts != null && end.getIndex() == text.length()) {
                return parts;
            }
        }
        return null;
    }

    private static int field(TemporalAccessor parts, ChronoField field) {
        return parts.isSupported(field) ? (int) Math.min(parts.getLong(field), Integer.MAX_VALUE) : 0;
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

    private static double of(TemporalAccessor parts, int month, int day) {
        int hour = field(parts, ChronoField.HOUR_OF_DAY);
        try {
            return of(LocalDateTime.of(
                            field(parts, ChronoField.YEAR),
                            month,
                            day,
                            parts.isSupported(ChronoField.AMPM_OF_DAY)
                                    ? hour % 12 + 12 * field(parts, ChronoField.AMPM_OF_DAY)
                                    : hour,
                            field(parts, ChronoField.MINUTE_OF_HOUR))
                    .plusSeconds(field(parts, ChronoField.SECOND_OF_MINUTE))
                    .plusNanos(field(parts, ChronoField.NANO_OF_SECOND))
                    .toInstant(ZoneOffset.ofTotalSeconds(field(parts, ChronoField.OFFSET_SECONDS))));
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
