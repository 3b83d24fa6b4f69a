package org.counterweight.engine.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.InputException;
import org.counterweight.core.Measure;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Attempt;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.GroupedEstimate;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.result.TestResult;
import org.counterweight.engine.infer.Rubin;
import org.counterweight.engine.parts.Part;
import org.counterweight.engine.parts.Parts;
import org.counterweight.engine.term.Prepared;

/** The imputations of a long table. Each is analysed as if it were the whole file. */
final class Imputations {
    private static final int MOST = 1000;
    private static final int FEW = 5;

    private final Table table;
    private final List<Warning> tableWarnings;

    /** Each imputation's rows, by its label. */
    private final Map<String, int[]> members = new LinkedHashMap<>();

    private final String note;

    Imputations(Parts parts, String column) {
        if (!parts.isLocal()) {
            throw new InputException("--imputation does not run on Spark. Take one imputation at a time with --where.");
        }
        table = parts.shape().table();
        tableWarnings = parts.warnings();
        Column labels = Prepared.column(table, column, true, row -> {});
        Part numbered = parts.shape().with(column, labels);
        int[] unnumbered = numbered.where(column, Double.NaN).rows();
        if (unnumbered.length > 0) {
            throw new InputException(Phrases.quote(column) + " is missing on " + table.place(unnumbered[0])
                    + ". Give every row the number of its imputation.");
        }
        IntStream.range(0, table.rows())
                .mapToDouble(labels::value)
                .distinct()
                .limit(MOST + 2)
                .forEach(value -> members.put(
                        labels.label(value), numbered.where(column, value).rows()));
        // mice, Stata and SPSS number the data as they were 0.
        boolean original = members.containsKey("0")
                && gaps(members.get("0"))
                        > members.values().stream().mapToLong(this::gaps).min().orElseThrow();
        requireWholeCopies(column);
        if (original) {
            members.remove("0");
        }
        if (members.size() < 2 || members.size() > MOST) {
            throw new InputException("--imputation needs from 2 to " + Phrases.count(MOST) + " imputations, but "
                    + Phrases.quote(column) + " marks " + (members.size() > MOST ? "more" : members.size())
                    + ". Name the column that numbers them.");
        }
        note = members.size() + " of " + column + (original ? ", without the incomplete data at 0" : "");
    }

    /** A condition on an imputed value may leave the copies somewhat uneven, but not all alike and smaller than the data as they were. */
    private void requireWholeCopies(String column) {
        IntSummaryStatistics copies = members.entrySet().stream()
                .filter(copy -> !copy.getKey().equals("0"))
                .mapToInt(copy -> copy.getValue().length)
                .summaryStatistics();
        int whole = members.getOrDefault("0", new int[0]).length;
        if (copies.getCount() > 0 && copies.getMax() < (copies.getMin() == copies.getMax() ? whole : 0.8 * whole)) {
            throw new InputException(
                    Phrases.quote(column) + " is 0 in " + Phrases.count(whole, "row") + ", but no imputation has over "
                            + Phrases.count(copies.getMax())
                            + ". That is Stata's mlong layout, which repeats only the rows that had gaps. Give whole copies: in Stata, run mi convert flong.");
        }
    }

    private long gaps(int[] rows) {
        return table.names().stream()
                .map(table::column)
                .filter(own -> !own.isComplete())
                .mapToLong(own -> Arrays.stream(rows)
                        .filter(row -> Double.isNaN(own.value(row)))
                        .count())
                .sum();
    }

    Estimate estimate(Function<Parts, Estimate> analysis) {
        return attempts(one -> Map.of("", new Attempt.Success(analysis.apply(one))))
                .values()
                .iterator()
                .next()
                .orThrow();
    }

    Map<String, Attempt> attempts(Function<Parts, Map<String, Attempt>> analysis) {
        return pooled(each(analysis));
    }

    GroupedEstimate estimateBy(Function<Parts, GroupedEstimate> analysis) {
        List<GroupedEstimate> all = each(analysis);
        Map<String, Attempt> groups =
                pooled(all.stream().map(GroupedEstimate::groups).toList());
        long answered = groups.values().stream()
                .filter(Attempt.Success.class::isInstance)
                .count();
        List<TestResult> tests = all.stream()
                .flatMap(own -> own.equality().stream())
                .filter(test -> test.degreesOfFreedom() == answered - 1)
                .toList();
        return new GroupedEstimate(
                all.get(0).column(),
                attempt(all.stream().map(GroupedEstimate::overall).toList()),
                groups,
                tests.size() == all.size() ? Optional.of(Rubin.pooled(tests)) : Optional.empty());
    }

    private <T> List<T> each(Function<Parts, T> analysis) {
        List<T> results = new ArrayList<>();
        members.forEach((label, rows) -> {
            try {
                results.add(analysis.apply(part(rows)));
            } catch (CounterweightException failure) {
                throw in(label, failure);
            }
        });
        return results;
    }

    private static CounterweightException in(String label, CounterweightException failure) {
        return failure.restated("In imputation " + label + ": " + failure.getMessage(), failure.remedies());
    }

    private Parts part(int[] rows) {
        Map<String, Column> columns = new LinkedHashMap<>();
        table.names().forEach(name -> columns.put(name, table.column(name).select(rows)));
        Table part = Table.of(columns).withPlaces(row -> table.place(rows[row]));
        return Parts.of(tableWarnings.stream().reduce(part, Table::withWarning, (first, second) -> second));
    }

    private Map<String, Attempt> pooled(List<Map<String, Attempt>> all) {
        Attempt absent = new Attempt.Failed(new InputException("It has no rows."));
        Map<String, Attempt> pooled = new LinkedHashMap<>();
        all.stream()
                .flatMap(own -> own.keySet().stream())
                .distinct()
                .forEach(name -> pooled.put(
                        name,
                        attempt(all.stream()
                                .map(own -> own.getOrDefault(name, absent))
                                .toList())));
        return Collections.unmodifiableMap(pooled);
    }

    /** Pooling only the imputations that have an answer would choose among them, so one failure is the result. */
    private Attempt attempt(List<Attempt> versions) {
        List<String> labels = List.copyOf(members.keySet());
        List<Result> results = new ArrayList<>();
        for (Attempt version : versions) {
            String label = labels.get(results.size());
            if (version instanceof Attempt.Failed failed) {
                return new Attempt.Failed(in(label, failed.error()));
            }
            results.add((Result) version.orThrow());
            Optional<String> change =
                    change(results.get(0).provenance(), version.orThrow().provenance());
            if (change.isPresent()) {
                return new Attempt.Failed(
                        new InputException("Imputations " + labels.get(0) + " and " + label + " lead to another "
                                + change.get() + ", so they do not estimate the same thing. Name it in the call."));
            }
        }
        return new Attempt.Success(new Pooling(results).result(note, doubts()));
    }

    /** Returns what the data chose otherwise, among the things that define the estimate. */
    private static Optional<String> change(Provenance first, Provenance other) {
        return !first.estimator().equals(other.estimator())
                ? Optional.of("estimator")
                : !first.measure()
                                .map(Measure::description)
                                .equals(other.measure().map(Measure::description))
                        ? Optional.of("measure of the outcome")
                        : Stream.of("treated", "reference")
                                .filter(level -> !Objects.equals(
                                        first.options().get(level),
                                        other.options().get(level)))
                                .map(level -> level + " level")
                                .findFirst();
    }

    private List<Warning> doubts() {
        List<Warning> doubts = new ArrayList<>();
        if (members.values().stream().mapToInt(rows -> rows.length).distinct().count() > 1) {
            doubts.add(
                    new Warning(
                            "uneven-imputations",
                            "The imputations have different numbers of rows, so they are not whole copies of one table, which Rubin's rules need. Check the column."));
        }
        if (members.size() < FEW) {
            doubts.add(
                    new Warning(
                            "few-imputations",
                            "With under " + FEW
                                    + " imputations their spread is barely known, so the standard error would change with others. Make more."));
        }
        return doubts;
    }
}
