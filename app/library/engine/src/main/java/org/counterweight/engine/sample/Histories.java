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
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.algebra.Numbering;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.rows.Sample;
import org.counterweight.engine.plan.AnalysisRequest;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Plan;
import org.counterweight.tables.parts.Once;
import org.counterweight.tables.parts.Part;
import org.counterweight.tables.parts.Scatter;
import org.jspecify.annotations.Nullable;

/** A long table as units by periods, checked. Units are numbered in the order in which they first appear, and each is known by that row. */
public final class Histories implements History {
    private static final int MOST_PERIODS = 500;
    private static final int MOST_CELLS = 100_000_000;
    private static final String NUMBER = "\0number";

    private final SampleTask rows;
    private final Plan plan;
    private final Part table;
    private final Function<Part, Sample> sampler;
    private final String timeColumn;
    /** Each unit's label, in the order of the units. */
    private final Numbering keys = new Numbering();

    private final double[] times;
    private final Map<Double, String> labels = new HashMap<>();
    /** By period, the positions of its rows in the table. */
    private final int[][] members;
    /** By unit, the positions of its first row in the table, and of its rows in its earliest and latest periods. */
    private final int[] firstRows;

    private final int[] earliest;
    private final int[] latest;
    /** The cells that have a usable row, and those that have any. */
    private final BitSet seen = new BitSet();

    private final Supplier<BitSet> recorded;

    private final Expr unit;
    private @Nullable SampleTask units;

    /** The sampler makes a sample of some of the kept rows. */
    public Histories(SampleTask rows, Plan plan, RowFilter.Kept kept, Function<Part, Sample> sampler) {
        if (!rows.isLocal()) {
            throw new InputException(
                    "The estimator " + plan.model().id()
                            + " needs all rows in memory here to follow their units, so it cannot run on Spark. Estimate without Spark.");
        }
        this.rows = rows;
        this.plan = plan;
        this.sampler = sampler;
        table = kept.pipeline().parts().shape();
        timeColumn = rows.column(plan.playing(Input.TIME)).column();
        times = times(table.column(timeColumn));
        rows.labels(plan.playing(Input.TIME)).forEach((label, time) -> labels.put(time, label));
        int[] positions = table.rows();
        Column key = table.column(keyColumn());
        double[] byNumber = new double[(int) table.number(positions[positions.length - 1]) + 1];
        IntStream.Builder firsts = IntStream.builder();
        for (int row : positions) {
            int known = keys.count();
            byNumber[(int) table.number(row)] = keys.of(key.value(row));
            if (keys.count() > known) {
                firsts.add(row);
            }
        }
        firstRows = firsts.build().toArray();
        // A comparison of groups reads one group's formulas on the others' rows too, and discards them.
        unit = rows.row().clamped(0, byNumber.length - 1).lookUp(byNumber);
        members = byPeriod();
        earliest = new int[units()];
        latest = new int[units()];
        place(byNumber);
        recorded = new Once<>(() -> recorded(kept.candidates().shape()));
        requireSame(byNumber);
    }

    private String keyColumn() {
        return Storage.name(Storage.labels(plan.call().columns(Input.UNIT).get(0)));
    }

    private double[] times(Column column) {
        Numbering found = new Numbering();
        for (int row : table.rows()) {
            if (found.of(column.value(row) + 0.0) >= MOST_PERIODS) {
                throw new InputException(Phrases.quote(timeColumn) + " has more than " + MOST_PERIODS
                        + " different times, which is the limit. Round them to periods that the units share.");
            }
        }
        return Arrays.stream(found.values()).sorted().toArray();
    }

    private int[][] byPeriod() {
        if ((long) periods() * units() > MOST_CELLS) {
            throw new InputException(Phrases.count(units(), "unit") + " by " + periods() + " periods make over "
                    + Phrases.count(MOST_CELLS) + " cells, which is the limit. Use longer periods.");
        }
        Column time = table.column(timeColumn);
        IntStream.Builder[] builders =
                Stream.generate(IntStream::builder).limit(periods()).toArray(IntStream.Builder[]::new);
        for (int row : table.rows()) {
            builders[Arrays.binarySearch(times, time.value(row) + 0.0)].add(row);
        }
        return Arrays.stream(builders).map(builder -> builder.build().toArray()).toArray(int[][]::new);
    }

    /** Finds each unit's periods, and refuses a second row in one. */
    private void place(double[] byNumber) {
        Arrays.fill(earliest, -1);
        for (int period = 0; period < periods(); period++) {
            for (int row : members[period]) {
                int own = (int) byNumber[(int) table.number(row)];
                if (seen.get(cell(own, period))) {
                    throw new InputException(
                            Phrases.sentence(name(own)) + " has a second row for " + timeColumn + " = " + label(period)
                                    + ", on " + where(row)
                                    + ". Keep one row for each unit and time. If the unit is a group, name its members in --unit and the group in --cluster.");
                }
                seen.set(cell(own, period));
                earliest[own] = earliest[own] < 0 ? row : earliest[own];
                latest[own] = row;
            }
        }
    }

    private int cell(int own, int period) {
        return own * periods() + period;
    }

    private String where(int row) {
        return table.place(table.number(row));
    }

    private BitSet recorded(Part candidates) {
        Map<Double, Integer> numbers = new HashMap<>();
        Arrays.stream(keys.values()).forEach(key -> numbers.put(key, numbers.size()));
        Column key = candidates.column(keyColumn());
        Column time = candidates.column(timeColumn);
        BitSet cells = new BitSet();
        for (int row : candidates.rows()) {
            Integer own = numbers.get(key.value(row));
            int period = Arrays.binarySearch(times, time.value(row) + 0.0);
            if (own != null && period >= 0) {
                cells.set(cell(own, period));
            }
        }
        return cells;
    }

    /** A unit is one row to the variance, so it has one weight, cluster, stratum and group. */
    private void requireSame(double[] byNumber) {
        AnalysisRequest call = plan.call();
        if (call.has(Flag.STRATA) && !call.has(Flag.CLUSTER)) {
            throw new InputException("Within --strata, units and not rows are drawn. Add --cluster "
                    + rows.column(Input.UNIT).name() + ".");
        }
        Map<String, String> shared = new LinkedHashMap<>();
        call.find(Flag.WEIGHTS)
                .filter(any -> plan.model().units() != Need.PERIODS_OR_SECTIONS)
                .ifPresent(column -> shared.put(column, "weight"));
        rows.sample().designLabels().forEach(label -> shared.put(Storage.name(label), "cluster or stratum"));
        plan.columns()
                .splitters()
                .forEach(column -> shared.put(Storage.name(Storage.labels(column)), Phrases.quote(column)));
        shared.forEach((name, noun) -> {
            Column column = table.column(name);
            for (int row : table.rows()) {
                int own = (int) byNumber[(int) table.number(row)];
                if (column.value(row) != column.value(firstRows[own])) {
                    throw new InputException(
                            "The " + noun + " of " + name(own) + " on " + where(row) + " is not that on "
                                    + where(firstRows[own]) + ". A unit has one, so give all its rows its first.");
                }
            }
        });
    }

    /** Returns whether every unit is seen in every period. */
    public boolean areWhole() {
        return table.rows().length == periods() * units();
    }

    private double[] areSeenThroughout() {
        return IntStream.range(0, units())
                .mapToDouble(own -> seen.get(cell(own, 0), cell(own + 1, 0)).cardinality() == periods() ? 1 : 0)
                .toArray();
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
    public Part pivot() {
        List<String> late = plan.columns().of(input -> input.coding() != Input.Coding.TERMS);
        Set<String> used = new HashSet<>(plan.columns().values());
        used.addAll(plan.columns().labels());
        Map<String, Column> columns = new LinkedHashMap<>();
        table.names().stream()
                .filter(name -> used.contains(name) || name.startsWith("\0"))
                .forEach(name -> columns.put(
                        name, table.column(name).select(late.contains(Storage.source(name)) ? latest : earliest)));
        columns.put(NUMBER, Column.adopt(firstNumbers()));
        return table.withColumns(columns)
                .withRows(IntStream.range(0, units()).toArray())
                .numberedBy(NUMBER);
    }

    private double[] firstNumbers() {
        return Arrays.stream(firstRows).mapToDouble(table::number).toArray();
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

    @Override
    public String name(int own) {
        return "the unit with " + rows.column(Input.UNIT).name() + " = " + rows.label(Input.UNIT, keys.values()[own]);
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
                    + Phrases.quote(timeColumn) + " has " + periods() + ". Check that column.");
        }
        Expr values = of(values(formula, period));
        return period == periods() - 1 && areWhole() ? values.standingFor(formula) : values;
    }

    @Override
    public Sample rowsAt(int period) {
        return sampler.apply(table.withRows(members[period]))
                .withWeight(rows.sample().weight());
    }

    @Override
    public boolean isRecorded(int own, int period) {
        return seen.get(cell(own, period)) || recorded.get().get(cell(own, period));
    }

    @Override
    public Expr unit() {
        return unit;
    }

    @Override
    public double[] values(Expr formula, int period) {
        double[][] values = {new double[units()]};
        Arrays.fill(values[0], Double.NaN);
        rowsAt(period).run(new Scatter(unit, List.of(formula), values));
        return values[0];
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
