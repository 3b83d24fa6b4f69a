package org.counterweight.engine;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Role;
import org.counterweight.core.Table;
import org.counterweight.core.Warning;
import org.counterweight.core.result.RowCounts;

/** Applies the policy for missing values, and leaves out rows of weight zero as if they had never been there. */
final class RowFilter {
    private RowFilter() {}

    @SuppressWarnings("ArrayRecordComponent") // It never leaves the engine and is never compared.
    record Kept(int[] rows, RowCounts counts, List<Warning> warnings) {}

    static Kept keep(Table table, Plan plan, int[] candidates) {
        String weightColumn = plan.call().weights;
        Column weights = weightColumn == null ? null : table.column(weightColumn);
        int[] weighted = weights == null
                ? candidates
                : Arrays.stream(candidates)
                        .filter(row -> weights.value(row) != 0)
                        .toArray();

        BitSet dropped = new BitSet();
        Map<String, Long> missing = new LinkedHashMap<>();
        for (String name : plan.requiredColumns()) {
            Column column = table.column(name);
            int[] gaps = column.isComplete()
                    ? new int[0]
                    : Arrays.stream(weighted)
                            .filter(row -> Double.isNaN(column.value(row)))
                            .toArray();
            if (gaps.length > 0) {
                if (plan.call().missing == Missing.FAIL) {
                    throw new InputException("Column " + Phrases.quote(name) + " is missing in "
                            + Phrases.count(gaps.length, "row") + ", first on " + table.place(gaps[0])
                            + ". Fill them in, or use --missing drop or --missing indicator.");
                }
                Arrays.stream(gaps).forEach(dropped::set);
                missing.put(name, (long) gaps.length);
            }
        }
        int[] rows = dropped.isEmpty()
                ? weighted
                : Arrays.stream(weighted).filter(row -> !dropped.get(row)).toArray();
        RowCounts counts =
                new RowCounts(candidates.length, rows.length, 0, candidates.length - weighted.length, missing);
        if (missing.isEmpty()) {
            if (rows.length == 0) {
                throw new InputException("Every row has weight zero. Check the column given to --weights.");
            }
            return new Kept(rows, counts, List.of());
        }
        String causes = Phrases.list(missing.entrySet().stream()
                .map(entry -> entry.getKey() + " (" + Phrases.count(entry.getValue()) + ")")
                .toList());
        boolean imputable = plan.call().missing == Missing.DROP
                && missing.keySet().stream().anyMatch(plan.call().columns(Role.COVARIATES)::contains);
        String keep = imputable ? " --missing indicator keeps rows that lack only covariates." : "";
        if (rows.length == 0) {
            throw new InputException(
                    "No row is complete: values are missing in " + causes + ". Leave out those columns." + keep);
        }
        String message = Phrases.count(dropped.cardinality()) + " of " + Phrases.count(candidates.length, "row")
                + " were left out for missing values in " + causes + ". The estimate describes the rest." + keep;
        return new Kept(rows, counts, List.of(new Warning("rows-dropped", message)));
    }
}
