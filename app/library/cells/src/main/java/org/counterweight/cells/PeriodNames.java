package org.counterweight.cells;

import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The names of quarters, months and other parts of years, as words such as 2010Q2 or as numbers such as 201002. */
final class PeriodNames {
    private static final String YEAR = "(?<year>(?:1[89]|2[01])[0-9]{2})";
    private static final String GAP = "[-_/.: ]{0,2}";
    private static final int WEEKS = 52;

    /** Each kind has so many parts in a year. */
    private static final Map<String, Integer> KINDS = Map.of("h", 2, "s", 2, "q", 4, "m", 12, "w", WEEKS);

    private static final List<Pattern> WORDS = Stream.of(
                    "(?:FY ?)?" + YEAR + GAP + "(?<kind>[hsqmw])" + GAP + "(?<part>[0-9]{1,2})",
                    "(?<kind>[hsqmw])(?<part>[0-9]{1,2})" + GAP + YEAR,
                    "(?<part>[1-4])(?<kind>[hq])" + GAP + YEAR,
                    YEAR + "(?<kind>)[-_/: ](?<part>[0-9]{1,2})",
                    "(?<kind>)(?<part>[0-9]{1,2})[-_/ ]" + YEAR,
                    YEAR + GAP + "(?<kind>)(?<part>[a-z]{3,9})",
                    "(?<kind>)(?<part>[a-z]{3,9})[-_/., ]{0,2}" + YEAR)
            .map(form -> Pattern.compile(form, Pattern.CASE_INSENSITIVE))
            .toList();

    /** A school's or a tax year, as in 2010-11 or 2010/2011. */
    private static final Pattern TWO_YEARS =
            Pattern.compile("(?:[A-Za-z]{2} ?)?" + YEAR + "[-/\u2013](?:[0-9]{2})?(?<next>[0-9]{2})");

    /** A word and a count, as in wave 3 or FY2010. */
    private static final Pattern COUNTED = Pattern.compile("(?<word>\\p{L}+)[_ .]?(?<count>[0-9]{1,4})");

    private PeriodNames() {}

    /** A part of a year, from 1. Where the name does not say how many a year has, that is 0. */
    private record Part(int year, int part, int inYear) {}

    /** Returns whether a label has any of these forms. */
    static boolean isName(String label) {
        return ofWords(List.of(label)).isPresent();
    }

    /** Returns each label's place in time, in equal steps, if all are names of one kind. */
    static Optional<double[]> ofWords(List<String> labels) {
        return all(labels, PeriodNames::firstOfTwoYears)
                .or(() -> all(labels, PeriodNames::counted)
                        .filter(any -> labels.stream()
                                                .map(label -> label.replaceAll("[^\\p{L}]", "")
                                                        .toLowerCase(Locale.ROOT))
                                                .distinct()
                                                .count()
                                        == 1
                                && labels.stream().allMatch(label -> part(label).isEmpty())))
                .map(counts -> counts.stream().mapToDouble(Integer::doubleValue).toArray())
                .or(() -> all(labels, PeriodNames::part).flatMap(PeriodNames::places));
    }

    /** Returns the same of numbers, if all are codes such as 201004, 20104 and 2010.4, or years with a fraction such as 2010.75. */
    static Optional<double[]> ofNumbers(double[] numbers) {
        boolean whole = Arrays.stream(numbers).allMatch(number -> number == Math.rint(number));
        if (whole) {
            return coded(numbers, 1, 10, 4).or(() -> coded(numbers, 1, 100, WEEKS + 1));
        }
        return IntStream.of(2, 4, 12, WEEKS)
                .filter(parts -> Arrays.stream(numbers)
                        .allMatch(number ->
                                isYear(number) && Math.abs(number * parts - Math.rint(number * parts)) < 0.07))
                .mapToObj(parts -> Arrays.stream(numbers)
                        .map(number -> Math.rint(number * parts))
                        .toArray())
                .filter(places -> Arrays.stream(places).distinct().count() == places.length)
                .findFirst()
                .or(() -> coded(numbers, 10, 10, 4))
                .or(() -> coded(numbers, 100, 100, 12));
    }

    /** Times a factor, each number is a year times a base, plus a part. Years that lie far apart are a coincidence. */
    private static Optional<double[]> coded(double[] numbers, int factor, int base, int most) {
        return all(
                        Arrays.stream(numbers).boxed().toList(),
                        number -> Optional.of(Math.round(number * factor))
                                .filter(code -> Math.abs(code - number * factor) < 1e-6
                                        && isYear((double) code / base)
                                        && code % base <= most)
                                .map(code -> new Part((int) (code / base), (int) (code % base), 0)))
                .filter(parts -> {
                    IntSummaryStatistics years =
                            parts.stream().mapToInt(Part::year).summaryStatistics();
                    return years.getMax() - years.getMin() <= 5 * parts.size();
                })
                .flatMap(PeriodNames::places);
    }

    private static boolean isYear(double number) {
        return number >= 1800 && number < 2200;
    }

    /** A year has the fewest parts that allow for the highest one. It has a 53rd week only if that is there. */
    private static Optional<double[]> places(List<Part> parts) {
        int highest = parts.stream().mapToInt(Part::part).max().orElseThrow();
        int[] stated = parts.stream().mapToInt(Part::inYear).distinct().toArray();
        int inYear = stated[0] > 0
                ? stated[0]
                : IntStream.of(2, 4, 12)
                        .filter(count -> count >= highest)
                        .findFirst()
                        .orElse(WEEKS);
        if (stated.length > 1
                || highest > (inYear == WEEKS ? WEEKS + 1 : inYear)
                || parts.stream().anyMatch(own -> own.part < 1)) {
            return Optional.empty();
        }
        int[] longYears = parts.stream()
                .filter(own -> own.part > WEEKS)
                .mapToInt(Part::year)
                .distinct()
                .toArray();
        return Optional.of(parts.stream()
                .mapToDouble(own -> (double) (own.year * inYear
                        + own.part
                        + (int) Arrays.stream(longYears)
                                .filter(year -> year < own.year)
                                .count()))
                .toArray());
    }

    private static Optional<Part> part(String label) {
        return WORDS.stream()
                .map(form -> form.matcher(label))
                .filter(Matcher::matches)
                .findFirst()
                .map(found -> new Part(
                        Integer.parseInt(found.group("year")),
                        Dates.month(found.group("part")),
                        Character.isLetter(found.group("part").charAt(0))
                                ? 12
                                : KINDS.getOrDefault(found.group("kind").toLowerCase(Locale.ROOT), 0)))
                .filter(own -> own.part > 0);
    }

    private static Optional<Integer> firstOfTwoYears(String label) {
        return Optional.of(TWO_YEARS.matcher(label))
                .filter(Matcher::matches)
                .filter(found ->
                        (Integer.parseInt(found.group("year")) + 1) % 100 == Integer.parseInt(found.group("next")))
                .map(found -> Integer.parseInt(found.group("year")));
    }

    private static Optional<Integer> counted(String label) {
        return Optional.of(COUNTED.matcher(label))
                .filter(Matcher::matches)
                .map(found -> Integer.parseInt(found.group("count")));
    }

    private static <S, T> Optional<List<T>> all(List<S> given, Function<S, Optional<T>> reader) {
        return Optional.of(given.stream().map(reader).flatMap(Optional::stream).toList())
                .filter(read -> !read.isEmpty() && read.size() == given.size());
    }
}
