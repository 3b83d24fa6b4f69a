package org.counterweight.estimators.panel;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.Numbering;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Sample;

/** A long table as units by periods, checked. Units are numbered in the order in which they first appear. */
final class Panel {
    static final Input UNIT =
            Input.of("unit", "The unit that a row of a long table follows through time.", Input.Coding.LABELS);
    static final Input TIME = Input.of(
            "time",
            "The period of a row of a long table, as a number, a date or a name such as 2010Q2.",
            Input.Coding.PERIODS);

    /** The cohort of a unit that is never seen treated. */
    static final int NEVER = Integer.MAX_VALUE;

    private static final int MOST_PERIODS = 500;
    private static final int MOST_CELLS = 100_000_000;

    private final Task task;
    private final InMemory memory;

    /** Each row's number, and its unit's label. */
    private final double[] numbers;

    private final double[] labels;
    private final double[] times;
    private final Map<Double, String> names = new HashMap<>();

    /** For each period and unit, the outcome or NaN. */
    private final double[][] outcomes;

    private final int[] unitOfRow;
    private final int[] firstRows;

    /** Each unit's first period treated, and its last untreated or -1. */
    private final int[] cohorts;

    private final int[] lastUntreated;
    private final Expr unit;
    private final Expr first;

    Panel(Task task) {
        this.task = task;
        memory = task.inMemory();
        double[][] columns = memory.collect(List.of(
                task.row(),
                task.column(UNIT).value(),
                task.column(TIME).value(),
                task.treatment().indicator(),
                task.outcome().centred()));
        numbers = columns[0];
        labels = columns[1];
        times = periods(columns[2]);
        task.labels(TIME).forEach((label, time) -> names.put(time, label));
        unitOfRow = new int[labels.length];
        firstRows = numberUnits();
        if ((long) times.length * units() > MOST_CELLS) {
            throw new InputException(Phrases.count(units(), "unit") + " by " + times.length + " periods make over "
                    + Phrases.count(MOST_CELLS) + " cells, which is the limit. Use longer periods.");
        }
        outcomes = new double[times.length][units()];
        Arrays.stream(outcomes).forEach(period -> Arrays.fill(period, Double.NaN));
        cohorts = new int[units()];
        lastUntreated = new int[units()];
        Arrays.fill(cohorts, NEVER);
        Arrays.fill(lastUntreated, -1);
        double[] byNumber = new double[(int) numbers[numbers.length - 1] + 1];
        double[] leading = new double[byNumber.length];
        for (int row = 0; row < labels.length; row++) {
            enter(row, Arrays.binarySearch(times, columns[2][row] + 0.0), columns[3][row] != 0, columns[4][row]);
            byNumber[(int) numbers[row]] = unitOfRow[row];
            leading[(int) numbers[row]] = firstRows[unitOfRow[row]] == row ? 1 : 0;
        }
        // A comparison of groups reads one group's influences on the others' rows too, and discards them.
        Expr number = task.row().clamped(0, byNumber.length - 1);
        unit = number.lookUp(byNumber);
        first = number.lookUp(leading);
        requireLasting();
        requireSame();
    }

    private double[] periods(double[] column) {
        Numbering found = new Numbering();
        Arrays.stream(column).forEach(found::of);
        if (found.count() > MOST_PERIODS) {
            throw new InputException(Phrases.quote(task.column(TIME).name()) + " has more than " + MOST_PERIODS
                    + " different times, which is the limit. Round them to periods that the units share.");
        }
        return Arrays.stream(found.values()).map(time -> time + 0.0).sorted().toArray();
    }

    private int[] numberUnits() {
        Numbering known = new Numbering();
        IntStream.Builder firsts = IntStream.builder();
        for (int row = 0; row < labels.length; row++) {
            int count = known.count();
            unitOfRow[row] = known.of(labels[row]);
            if (known.count() > count) {
                firsts.add(row);
            }
        }
        return firsts.build().toArray();
    }

    private void enter(int row, int period, boolean treated, double outcome) {
        int own = unitOfRow[row];
        if (!Double.isNaN(outcomes[period][own])) {
            throw new InputException(
                    Phrases.sentence(name(own)) + " has a second row for " + when(period) + ", on "
                            + task.place(numbers[row])
                            + ". Keep one row for each unit and time. If the unit is a group, name its members in --unit and the group in --cluster.");
        }
        outcomes[period][own] = outcome;
        cohorts[own] = treated ? Math.min(cohorts[own], period) : cohorts[own];
        lastUntreated[own] = treated ? lastUntreated[own] : Math.max(lastUntreated[own], period);
    }

    private void requireLasting() {
        IntStream.range(0, units())
                .filter(own -> lastUntreated[own] > cohorts[own])
                .findFirst()
                .ifPresent(own -> {
                    throw new InputException(
                            Phrases.sentence(name(own)) + " is treated at " + when(cohorts[own]) + " and untreated at "
                                    + when(lastUntreated[own])
                                    + ", but a treatment must stay on once it starts. Code it as on from its first period, or leave out the rows after it ends.");
                });
    }

    /** A unit is one row to the sandwich, so it has one weight, cluster and stratum. */
    private void requireSame() {
        Sample sample = task.sample();
        if (!sample.isIndependent() && sample.cluster().isEmpty()) {
            throw new InputException("Within --strata, units and not rows are drawn. Add --cluster "
                    + task.column(UNIT).name() + ".");
        }
        for (Expr shared : Stream.concat(Stream.of(sample.weight()), sample.designLabels().stream())
                .filter(formula -> !formula.equals(Expr.one()))
                .toList()) {
            double[] values = memory.collect(shared);
            IntStream.range(0, values.length)
                    .filter(row -> values[row] != values[firstRows[unitOfRow[row]]])
                    .findFirst()
                    .ifPresent(row -> {
                        throw new InputException(
                                "The " + (shared.equals(sample.weight()) ? "weight" : "cluster or stratum") + " of "
                                        + name(unitOfRow[row]) + " on " + task.place(numbers[row]) + " is not that on "
                                        + task.place(numbers[firstRows[unitOfRow[row]]])
                                        + ". A unit has one, so give all its rows its first.");
                    });
        }
    }

    String name(int own) {
        return "the unit with " + task.column(UNIT).name() + " = " + task.label(UNIT, labels[firstRows[own]]);
    }

    String when(int period) {
        return task.column(TIME).name() + " = " + label(period);
    }

    String label(int period) {
        return names.getOrDefault(times[period], spelled(times[period]));
    }

    static String spelled(double time) {
        return BigDecimal.valueOf(time).stripTrailingZeros().toPlainString();
    }

    /** Returns whether times are counted in periods, and not given as plain numbers. */
    boolean isCounted() {
        return !names.isEmpty();
    }

    /** Returns how long after a cohort's start a period is. */
    double since(int cohort, int period) {
        return BigDecimal.valueOf(times[period])
                .subtract(BigDecimal.valueOf(times[cohort]))
                .round(new MathContext(9))
                .doubleValue();
    }

    int units() {
        return firstRows.length;
    }

    int periods() {
        return times.length;
    }

    int cohort(int own) {
        return cohorts[own];
    }

    int lastUntreated(int own) {
        return lastUntreated[own];
    }

    /** Returns whether a unit is seen in the period before its first treated one, so that its start is known. */
    boolean hasBase(int own) {
        return cohorts[own] != NEVER && cohorts[own] > 0 && lastUntreated[own] == cohorts[own] - 1;
    }

    /** Returns a period's outcomes by unit. The array must not be changed. */
    double[] outcomes(int period) {
        return outcomes[period];
    }

    /** Returns the formula that gives each row its unit's value. */
    Expr of(double[] byUnit) {
        return unit.lookUp(byUnit);
    }

    /** Returns each row's unit. */
    Expr unit() {
        return unit;
    }

    /** Returns 1 in each unit's first row, which carries its influence. */
    Expr first() {
        return first;
    }

    /** Returns 1 in the rows of the period that an array gives for each unit, which may be -1 for none. */
    Expr at(int[] periods) {
        return task.column(TIME)
                .value()
                .minus(of(Arrays.stream(periods)
                        .mapToDouble(period -> period < 0 ? Double.NaN : times[period])
                        .toArray()))
                .is(0);
    }

    Sample rowsAt(int period) {
        return task.sample().subset(task.column(TIME).value().is(times[period]));
    }

    /** Returns each unit's weight in a sample of these rows, which is that of its first. */
    double[] weights(Sample sample) {
        double[] all = memory.collect(sample.weight());
        return Arrays.stream(firstRows).mapToDouble(row -> all[row]).toArray();
    }
}
