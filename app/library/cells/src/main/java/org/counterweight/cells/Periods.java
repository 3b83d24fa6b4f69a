package org.counterweight.cells;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.algebra.Numbering;
import org.counterweight.core.Column;
import org.counterweight.core.internal.ColumnWriter;

/**
 * The times of a panel, counted in periods from the first. Plain numbers, such as years, are not counted: they stay as they are.
 *
 * @param counts each label's number of periods
 */
public record Periods(Map<String, Double> counts) implements Serializable {
    private static final double YEAR = 365.2425;

    /** A date may lie so far from the same point in its period as the first date does, as a share of the period. */
    private static final double SLACK = 0.2;

    /** Returns whether text could name a period. */
    public static boolean isName(String label) {
        return !Double.isNaN(Dates.parse(label)) || PeriodNames.isName(label);
    }

    /** Returns the periods that some different labels spell, if they all spell one kind. */
    public static Optional<Periods> ofText(List<String> labels) {
        ColumnBuilder cells =
                new ColumnBuilder("", Use.UNKNOWN, new CellRule(Set.of(), Reading.Mark.POINT, true), () -> "");
        labels.forEach(cells::add);
        if (cells.build() instanceof Column.Numbers numbers && numbers.isComplete()) {
            double[] values = IntStream.range(0, labels.size())
                    .mapToDouble(numbers::value)
                    .toArray();
            return ofValues(labels, values, numbers.isDates()).or(() -> Optional.of(of(labels, values)));
        }
        return PeriodNames.ofWords(labels.stream().map(Spellings::trim).toList())
                .map(places -> of(labels, inSteps(places)));
    }

    /** Returns the periods of some different dates or numbers, unless they are plain numbers. */
    public static Optional<Periods> ofValues(List<String> labels, double[] values, boolean dates) {
        if (values.length == 0) {
            return Optional.empty();
        }
        double[] days = dates
                ? values
                : Arrays.stream(values)
                        .map(value -> value >= 18e6 && value < 22e6 && value == Math.rint(value)
                                ? Dates.parse(Long.toString((long) value).replaceFirst("(.{4})(..)", "$1-$2-"))
                                : Double.NaN)
                        .toArray();
        // Spreadsheets, Stata and SAS count days with numbers of this size. Those that run on by one are periods
        // already.
        boolean serials =
                Arrays.stream(values).allMatch(value -> value >= 10_000 && value < 80_000 && value == Math.rint(value))
                        && leastGap(values) > 1;
        return (Arrays.stream(days).anyMatch(Double::isNaN) ? PeriodNames.ofNumbers(values) : Optional.of(ofDays(days)))
                .or(() -> Optional.of(values).filter(any -> serials).map(Periods::ofDays))
                .map(places -> of(labels, inSteps(places)));
    }

    private static Periods of(List<String> labels, double[] counts) {
        return new Periods(IntStream.range(0, counts.length)
                .boxed()
                .collect(Collectors.toMap(labels::get, k -> counts[k], (first, same) -> first)));
    }

    /** Dates are counted in the longest unit that they keep to, without weekends if they have none. Irregular ones are counted as they come. */
    private static double[] ofDays(double[] days) {
        double[] sorted = Arrays.stream(days).distinct().sorted().toArray();
        double least = leastGap(days);
        // Day 4 was a Monday.
        if (least == 1 && Arrays.stream(days).allMatch(day -> Math.floorMod((long) Math.floor(day) - 4, 7) < 5)) {
            return Arrays.stream(days)
                    .map(day -> Math.floor(day) - 2 * Math.floor((day - 4) / 7))
                    .toArray();
        }
        return DoubleStream.of(YEAR, YEAR / 4, YEAR / 12, 7, least)
                .filter(unit -> least > (1 - 2 * SLACK) * unit)
                .mapToObj(unit ->
                        Arrays.stream(days).map(day -> (day - sorted[0]) / unit).toArray())
                .filter(units -> Arrays.stream(units).allMatch(count -> Math.abs(count - Math.rint(count)) <= SLACK))
                .findFirst()
                .map(units -> Arrays.stream(units).map(Math::rint).toArray())
                .orElseGet(() -> Arrays.stream(days)
                        .map(day -> Arrays.binarySearch(sorted, day))
                        .toArray());
    }

    private static double leastGap(double[] times) {
        double[] sorted = Arrays.stream(times).distinct().sorted().toArray();
        return IntStream.range(1, sorted.length)
                .mapToDouble(k -> sorted[k] - sorted[k - 1])
                .min()
                .orElse(1);
    }

    /** Returns whole numbers counted from the least, in the longest step that reaches them all. */
    private static double[] inSteps(double[] places) {
        double first = Arrays.stream(places).min().orElseThrow();
        long step = Arrays.stream(places)
                .mapToLong(place -> Math.round(place - first))
                .reduce(
                        0,
                        (one, other) -> BigInteger.valueOf(one)
                                .gcd(BigInteger.valueOf(other))
                                .longValue());
        return Arrays.stream(places)
                .map(place -> (place - first) / (double) Math.max(1, step))
                .toArray();
    }

    /** Returns a column as its counts, each with the label that it had. */
    public Column.Numbers of(Column column) {
        Numbering seen = new Numbering();
        List<Double> known = new ArrayList<>();
        return ColumnWriter.like(column, column.size(), row -> {
                    double value = column.value(row);
                    int position = Double.isFinite(value) ? seen.of(value) : -1;
                    if (position == known.size()) {
                        known.add(counts.getOrDefault(column.label(value), Double.NaN));
                    }
                    return position < 0 ? Double.NaN : known.get(position);
                })
                .numbers()
                .withLabels(counts.entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getValue,
                                Map.Entry::getKey,
                                BinaryOperator.minBy(Comparator.<String>naturalOrder()))));
    }
}
