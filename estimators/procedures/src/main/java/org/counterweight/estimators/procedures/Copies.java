package org.counterweight.estimators.procedures;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;

/** The imputations in a long table, checked. */
final class Copies {
    private static final int MOST = 1000;
    private static final int FEW = 5;

    private final Table table;

    /** Each imputation's rows, by its label. */
    private final Map<String, int[]> members = new LinkedHashMap<>();

    private final String note;

    Copies(Table table, String column, Column labels) {
        this.table = table;
        Map<Double, IntStream.Builder> found = new LinkedHashMap<>();
        for (int row = 0; row < table.rows(); row++) {
            double value = labels.value(row) + 0.0;
            if (Double.isNaN(value)) {
                throw new InputException(Phrases.quote(column) + " is missing on " + table.place(row)
                        + ". Give every row the number of its imputation.");
            }
            if (found.size() < MOST + 2 || found.containsKey(value)) {
                found.computeIfAbsent(value, first -> IntStream.builder()).add(row);
            }
        }
        found.forEach(
                (value, rows) -> members.put(labels.label(value), rows.build().toArray()));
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

    Map<String, int[]> members() {
        return members;
    }

    /** Says how many there are. */
    String note() {
        return note;
    }

    List<Warning> doubts() {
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
