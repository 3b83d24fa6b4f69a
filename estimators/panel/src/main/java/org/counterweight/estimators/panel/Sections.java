package org.counterweight.estimators.panel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.counterweight.algebra.Numbering;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.InMemory;
import org.counterweight.estimators.panel.Timeline.Start;

/** Repeated cross-sections, as the rows that each group has in each period. A group is the rows with one start, or those that are never treated. */
final class Sections {
    private static final int MOST_PERIODS = 500;

    final Timeline timeline;
    final InMemory memory;
    /** The cohorts that have a base period, in order. Those that are never treated are the next group, and any rows that are left out the last. */
    final List<Start> starts;

    private final Task task;
    /** Each row's group times the periods, plus its period; and the rows with each such code. */
    private final double[] codes;

    private final Expr code;
    private final int[][] members;
    private final List<Warning> warnings = new ArrayList<>();

    Sections(Task task) {
        this.task = task;
        memory = task.inMemory();
        double[] times = memory.collect(task.column(Input.TIME).value());
        Numbering distinct = new Numbering();
        for (double time : times) {
            if (distinct.of(time + 0.0) >= MOST_PERIODS) {
                throw new InputException(Phrases.quote(task.column(Input.TIME).name()) + " has more than "
                        + MOST_PERIODS + " different times, which is the limit. Round them to periods.");
            }
        }
        timeline = new Timeline(task, Arrays.stream(distinct.values()).sorted().toArray());
        Arrays.setAll(times, row -> timeline.period(times[row]));
        boolean named = task.inputs().contains(Timeline.COHORT);
        Input source = named ? Timeline.COHORT : Input.UNIT;
        Numbering keys = new Numbering();
        codes = memory.collect(task.column(source).value());
        Arrays.setAll(codes, row -> keys.of(Double.isNaN(codes[row]) ? Double.POSITIVE_INFINITY : codes[row] + 0.0));
        double[] values = keys.values();
        IntFunction<String> name = key -> "the unit with " + task.column(source).name() + " = "
                + (named ? timeline.label(values[key]) : task.label(source, values[key]));
        List<Optional<Start>> own =
                named ? Arrays.stream(values).mapToObj(timeline::ofCohort).toList() : seen(times, values.length, name);
        starts = own.stream()
                .flatMap(Optional::stream)
                .filter(start -> start.base() >= 0)
                .distinct()
                .sorted(Comparator.comparingDouble(Start::time))
                .toList();
        int[] groups = own.stream()
                .mapToInt(start -> start.map(known -> known.base() < 0 ? starts.size() + 1 : starts.indexOf(known))
                        .orElse(starts.size()))
                .toArray();
        int[] unused = IntStream.range(0, groups.length)
                .filter(key -> groups[key] > starts.size())
                .toArray();
        if (starts.isEmpty()) {
            throw DifferenceInDifferences.noCohort(
                    task.settings(), Arrays.stream(unused).mapToObj(name).findFirst());
        }
        if (unused.length > 0) {
            warnings.add(PanelLosses.early(unused.length, name.apply(unused[0])));
        }
        Arrays.setAll(codes, row -> groups[(int) codes[row]] * timeline.periods() + times[row]);
        code = memory.attach(codes);
        int[] sizes = new int[(starts.size() + 2) * timeline.periods()];
        for (double each : codes) {
            sizes[(int) each]++;
        }
        members = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
        for (int row = codes.length - 1; row >= 0; row--) {
            members[(int) codes[row]][--sizes[(int) codes[row]]] = row;
        }
    }

    /** Returns each unit's start. One that is not seen untreated in the period before it has no base. */
    private List<Optional<Start>> seen(double[] periods, int units, IntFunction<String> name) {
        double[] treated = memory.collect(task.treatment().indicator());
        int[] first = new int[units];
        int[] last = new int[units];
        Arrays.fill(first, timeline.periods());
        Arrays.fill(last, -1);
        for (int row = 0; row < treated.length; row++) {
            int unit = (int) codes[row];
            first[unit] = treated[row] == 1 ? Math.min(first[unit], (int) periods[row]) : first[unit];
            last[unit] = treated[row] == 0 ? Math.max(last[unit], (int) periods[row]) : last[unit];
        }
        return IntStream.range(0, units)
                .mapToObj(unit -> {
                    if (last[unit] == first[unit]) {
                        throw new InputException(
                                Phrases.sentence(name.apply(unit)) + " has both treated and untreated rows at "
                                        + timeline.when(timeline.time(first[unit]))
                                        + ". In repeated cross-sections, all of a unit's rows at one time share their treatment. If these rows follow the same people, name those in --unit and their group in --cluster.");
                    }
                    if (last[unit] > first[unit]) {
                        throw Panel.switchesOff(timeline, name.apply(unit), first[unit], last[unit]);
                    }
                    return Optional.of(first[unit])
                            .filter(period -> period < timeline.periods())
                            .map(period -> last[unit] == period - 1
                                    ? timeline.at(timeline.time(period))
                                    : new Start(timeline.time(period), period, -1));
                })
                .toList();
    }

    /** Returns the rows of some groups in a period. The array must not be changed. */
    int[] rows(List<Integer> groups, int period) {
        return groups.size() == 1
                ? members[code(groups.get(0), period)]
                : groups.stream()
                        .flatMapToInt(group -> Arrays.stream(members[code(group, period)]))
                        .toArray();
    }

    int code(int group, int period) {
        return group * timeline.periods() + period;
    }

    /** Returns each row's {@link #code}. The array must not be changed. */
    double[] codes() {
        return codes;
    }

    /** Returns the formula of each row's code. */
    Expr code() {
        return code;
    }

    int group(double own) {
        return (int) own / timeline.periods();
    }

    /** Returns the groups that a cohort is compared with in a period. */
    List<Integer> compared(Start start, int period, boolean notYet) {
        return IntStream.rangeClosed(0, starts.size())
                .filter(group -> group == starts.size()
                        || (notYet && timeline.isNotYetTreated(starts.get(group).first() - 1, start, period)))
                .boxed()
                .toList();
    }

    /** Returns the formula of a value for each code. */
    Expr byCode(IntToDoubleFunction value) {
        return code.lookUp(IntStream.range(0, members.length).mapToDouble(value).toArray());
    }

    /** The terms must predict the outcome within groups and periods, and who is in a cohort, before its start and after it. */
    Terms findTerms() {

        double[][] sums = task.sample()
                .batch()
                .sumsByCode(
                        code, members.length, List.of(Expr.one(), task.outcome().standardised()))
                .get();
        Expr left =
                task.outcome().standardised().minus(byCode(own -> sums[0][own] > 0 ? sums[1][own] / sums[0][own] : 0));
        Expr cohort = byCode(own -> group(own) < starts.size() ? 1 : 0);
        IntPredicate isTreated = own -> group(own) < starts.size()
                && own % timeline.periods() >= starts.get(group(own)).first();
        Expr treated = byCode(own -> isTreated.test(own) ? 1 : 0);
        long count = IntStream.range(0, members.length)
                .filter(isTreated)
                .mapToLong(own -> members[own].length)
                .sum();
        if (count == 0) {
            return task.sieve().terms(1, false);
        }
        Arms arms = new Arms(
                "",
                List.of(
                        new Arm("0", "the untreated rows", treated.complement(), codes.length - count),
                        new Arm("1", "the treated rows", treated, count)));
        return task.find(new Search(
                        List.of(Search.Response.of(left, treated), Search.Response.of(cohort)),
                        Optional.of(arms),
                        Optional.of(arms.treated())))
                .terms();
    }

    Fit addTo(Fit fit) {
        return warnings.stream()
                .reduce(fit, Fit::withWarning, (first, second) -> second)
                .withNote("Rows are", "repeated cross-sections, in " + Phrases.count(timeline.periods(), "period"));
    }
}
