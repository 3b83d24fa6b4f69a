package org.counterweight.engine.sample;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.counterweight.algebra.Numbering;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Sample;
import org.counterweight.engine.plan.Plan;
import org.counterweight.tables.parts.Part;
import org.jspecify.annotations.Nullable;

/** A long table as units by periods, checked. Units are numbered in the order in which they first appear, and each is known by that row. */
public final class Histories implements History {
    private static final int MOST_PERIODS = 500;
    private static final int MOST_CELLS = 100_000_000;
    private static final String NUMBER = "\0number";

    private final SampleTask rows;
    private final Plan plan;
    private final InMemory memory;
    /** Each row's number in the table, its unit and its period. */
    private final double[] numbers;

    private final int[] unitOfRow;
    private final int[] periodOfRow;
    /** Each unit's first row in the table, and the key of its label. */
    private final int[] firstRows;

    private final double[] keys;

    private final double[] times;
    private final Map<Double, String> labels = new HashMap<>();
    private final Map<Expr, double[][]> known = new ConcurrentHashMap<>();
    private final Expr unit;
    private @Nullable SampleTask units;

    public Histories(SampleTask rows, Plan plan) {
        this.rows = rows;
        this.plan = plan;
        memory = rows.inMemory();
        double[][] columns = memory.collect(List.of(
                rows.row(),
                rows.column(Input.UNIT).value(),
                rows.column(Input.TIME).value()));
        numbers = columns[0];
        times = times(columns[2]);
        rows.labels(Input.TIME).forEach((label, time) -> labels.put(time, label));
        periodOfRow = Arrays.stream(columns[2])
                .mapToInt(time -> Arrays.binarySearch(times, time + 0.0))
                .toArray();
        Numbering seen = new Numbering();
        unitOfRow = Arrays.stream(columns[1]).mapToInt(seen::of).toArray();
        keys = seen.values();
        firstRows = new int[keys.length];
        double[] byNumber = new double[(int) numbers[numbers.length - 1] + 1];
        for (int row = numbers.length - 1; row >= 0; row--) {
            firstRows[unitOfRow[row]] = row;
            byNumber[(int) numbers[row]] = unitOfRow[row];
        }
        // A comparison of groups reads one group's formulas on the others' rows too, and discards them.
        unit = rows.row().clamped(0, byNumber.length - 1).lookUp(byNumber);
        requireOneRowEach();
        requireSame();
    }

    private double[] times(double[] column) {
        Numbering found = new Numbering();
        Arrays.stream(column).forEach(found::of);
        if (found.count() > MOST_PERIODS) {
            throw new InputException(Phrases.quote(rows.column(Input.TIME).name()) + " has more than " + MOST_PERIODS
                    + " different times, which is the limit. Round them to periods that the units share.");
        }
        return Arrays.stream(found.values()).map(time -> time + 0.0).sorted().toArray();
    }

    private void requireOneRowEach() {
        if ((long) periods() * units() > MOST_CELLS) {
            throw new InputException(Phrases.count(units(), "unit") + " by " + periods() + " periods make over "
                    + Phrases.count(MOST_CELLS) + " cells, which is the limit. Use longer periods.");
        }
        BitSet filled = new BitSet();
        for (int row = 0; row < numbers.length; row++) {
            int cell = unitOfRow[row] * periods() + periodOfRow[row];
            if (filled.get(cell)) {
                throw new InputException(
                        Phrases.sentence(name(unitOfRow[row])) + " has a second row for " + when(periodOfRow[row])
                                + ", on " + rows.place(numbers[row])
                                + ". Keep one row for each unit and time. If the unit is a group, name its members in --unit and the group in --cluster.");
            }
            filled.set(cell);
        }
    }

    /** A unit is one row to the variance, so it has one weight, cluster, stratum and group. */
    private void requireSame() {
        Sample sample = rows.sample();
        if (!sample.isIndependent() && sample.cluster().isEmpty()) {
            throw new InputException("Within --strata, units and not rows are drawn. Add --cluster "
                    + rows.column(Input.UNIT).name() + ".");
        }
        Map<Expr, String> shared = new LinkedHashMap<>(Map.of(sample.weight(), "weight"));
        sample.designLabels().forEach(label -> shared.put(label, "cluster or stratum"));
        plan.columns().splitters().forEach(column -> shared.put(Storage.labels(column), Phrases.quote(column)));
        shared.remove(Expr.one());
        shared.forEach((formula, noun) -> {
            double[] values = memory.collect(formula);
            IntStream.range(0, values.length)
                    .filter(row -> values[row] != values[firstRows[unitOfRow[row]]])
                    .findFirst()
                    .ifPresent(row -> {
                        throw new InputException(
                                "The " + noun + " of " + name(unitOfRow[row]) + " on " + rows.place(numbers[row])
                                        + " is not that on " + rows.place(numbers[firstRows[unitOfRow[row]]])
                                        + ". A unit has one, so give all its rows its first.");
                    });
        });
    }

    /** Returns whether every unit is seen in every period. */
    public boolean areWhole() {
        return numbers.length == periods() * units();
    }

    private double[] areSeenThroughout() {
        double[] seen = new double[units()];
        Arrays.stream(unitOfRow).forEach(own -> seen[own]++);
        return Arrays.stream(seen).map(count -> count == periods() ? 1 : 0).toArray();
    }

    /** Returns 1 in the rows of the units that are seen in every period, and refuses if there are none. */
    public Expr whole() {
        double[] whole = areSeenThroughout();
        if (Arrays.stream(whole).sum() == 0) {
            throw new InputException("No unit is seen in all " + periods() + " periods, as "
                    + plan.model().id() + " needs. Choose periods that the units share with --where.");
        }
        return of(whole);
    }

    /** Returns the warning that the others were left out. */
    public Warning broken() {
        double[] whole = areSeenThroughout();
        int[] broken =
                IntStream.range(0, units()).filter(own -> whole[own] == 0).toArray();
        return new Warning(
                "units-dropped",
                Phrases.count(broken.length) + " of " + Phrases.count(units(), "unit")
                        + " were left out because they lack a period, such as " + name(broken[0])
                        + ". The estimate describes the rest.");
    }

    /** Returns a row for each unit of the table that these histories are of. Terms and labels are those of its first period, and other inputs those of its last. */
    public Part pivot(Part table) {
        int[] earliest = firstRows.clone();
        int[] latest = firstRows.clone();
        for (int row = 0; row < numbers.length; row++) {
            int own = unitOfRow[row];
            earliest[own] = periodOfRow[row] < periodOfRow[earliest[own]] ? row : earliest[own];
            latest[own] = periodOfRow[row] > periodOfRow[latest[own]] ? row : latest[own];
        }
        // Both list the rows in the table's order.
        int[] first = Arrays.stream(earliest).map(row -> table.rows()[row]).toArray();
        int[] last = Arrays.stream(latest).map(row -> table.rows()[row]).toArray();
        List<String> late = plan.columns().of(input -> input.coding() != Input.Coding.TERMS);
        Set<String> used = new HashSet<>(plan.columns().values());
        used.addAll(plan.columns().labels());
        Map<String, Column> columns = new LinkedHashMap<>();
        table.names().stream()
                .filter(name -> used.contains(name) || name.startsWith("\0"))
                .forEach(name -> columns.put(
                        name, table.column(name).select(late.contains(Storage.source(name)) ? last : first)));
        columns.put(NUMBER, Column.adopt(firstNumbers()));
        return table.withColumns(columns)
                .withRows(IntStream.range(0, units()).toArray())
                .numberedBy(NUMBER);
    }

    private double[] firstNumbers() {
        return Arrays.stream(firstRows).mapToDouble(row -> numbers[row]).toArray();
    }

    /** Returns the task of the {@link #pivot}, which then has these histories. */
    public SampleTask follow(SampleTask ofUnits) {
        units = ofUnits;
        ofUnits.setHistories(this);
        return ofUnits;
    }

    /** Returns a formula of the units' task as one that has the unit's value in each of its rows. */
    public Expr onRows(Expr formula) {
        return of(collect(formula));
    }

    /** Returns it as one that has that value in the unit's first row, and zero in the others. */
    public Expr onFirstRows(Expr formula) {
        return onRows(formula).when(rows.row().minus(of(firstNumbers())).is(0));
    }

    @Override
    public int periods() {
        return times.length;
    }

    @Override
    public int units() {
        return firstRows.length;
    }

    @Override
    public double time(int period) {
        return times[period];
    }

    @Override
    public String label(int period) {
        return labels.getOrDefault(
                times[period],
                BigDecimal.valueOf(times[period]).stripTrailingZeros().toPlainString());
    }

    private String when(int period) {
        return rows.column(Input.TIME).name() + " = " + label(period);
    }

    @Override
    public String name(int own) {
        return "the unit with " + rows.column(Input.UNIT).name() + " = " + rows.label(Input.UNIT, keys[own]);
    }

    @Override
    public SampleTask rows() {
        return rows;
    }

    /** The unit's own row has its last period's outcome, so a formula at that period moves with it. The default interval reads that slope. */
    @Override
    public Expr at(Expr formula, int period) {
        if (period < 0 || period >= periods()) {
            throw new InputException(plan.model().id() + " needs at least " + (period + 1) + " periods, and "
                    + Phrases.quote(rows.column(Input.TIME).name()) + " has " + periods() + ". Check that column.");
        }
        Expr values = of(values(formula)[period]);
        return period == periods() - 1 && areWhole() ? values.standingFor(formula) : values;
    }

    @Override
    public double[][] values(Expr formula) {
        return known.computeIfAbsent(formula, same -> {
            double[] ofRows = memory.collect(formula);
            double[][] values = new double[periods()][units()];
            Arrays.stream(values).forEach(period -> Arrays.fill(period, Double.NaN));
            for (int row = 0; row < ofRows.length; row++) {
                values[periodOfRow[row]][unitOfRow[row]] = ofRows[row];
            }
            return values;
        });
    }

    @Override
    public double[] collect(Expr formula) {
        return Objects.requireNonNull(units).inMemory().collect(formula);
    }

    @Override
    public Expr of(double[] byUnit) {
        return unit.lookUp(byUnit);
    }
}
