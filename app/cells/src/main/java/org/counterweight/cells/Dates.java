package org.counterweight.cells;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Dates as days since the start of 1970, to the millisecond, so that every format gives the same number for one moment. */
public final class Dates {
    /** The day from which Stata and SAS count. */
    public static final double START_OF_1960 = -3653;

    private static final double MILLISECONDS = 86_400_000;
    private static final String MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";

    private static final String TIME =
            "(?:[T :](?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(?::(?<second>[0-9]{2}(?:\\.[0-9]{1,9})?))?"
                    + " ?(?<zone>Z|UTC|[-+][0-9]{2}(?::?[0-9]{2})?)?)?";

    private static final Pattern YEAR_FIRST =
            Pattern.compile("(?<year>[0-9]{4})([-/])(?<month>[0-9]{1,2})\\2(?<day>[0-9]{1,2})" + TIME);
    private static final Pattern MONTH_NAMED =
            Pattern.compile("(?<day>[0-9]{1,2})([- ]?)(?<month>[A-Za-z]{3})\\2(?<year>[0-9]{4})" + TIME);

    private Dates() {}

    /** Returns the date that text spells as 2020-02-01, 2020/02/01 or 01feb2020, with or without a time, or NaN. */
    public static double parse(String text) {
        if (text.length() < 8 || text.length() > 40 || text.charAt(0) > '9') {
            return Double.NaN;
        }
        Matcher parts = YEAR_FIRST.matcher(text);
        boolean numbered = parts.matches();
        if (!numbered && !parts.usePattern(MONTH_NAMED).matches()) {
            return Double.NaN;
        }
        int named = MONTHS.indexOf(parts.group("month").toLowerCase(Locale.ROOT));
        try {
            int month = numbered ? Integer.parseInt(parts.group("month")) : named % 3 == 0 ? named / 3 + 1 : 0;
            LocalDate day =
                    LocalDate.of(Integer.parseInt(parts.group("year")), month, Integer.parseInt(parts.group("day")));
            if (parts.group("hour") == null) {
                return (double) day.toEpochDay();
            }
            String zone = Objects.toString(parts.group("zone"), "Z");
            return of(day.atTime(Integer.parseInt(parts.group("hour")), Integer.parseInt(parts.group("minute")))
                    .plusNanos(Math.round(1e9 * Double.parseDouble(Objects.toString(parts.group("second"), "0"))))
                    .toInstant(ZoneOffset.of(zone.equals("UTC") ? "Z" : zone)));
        } catch (DateTimeException noSuchDay) {
            return Double.NaN;
        }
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
