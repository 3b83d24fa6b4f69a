package org.counterweight.engine.sample;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Warning;
import org.counterweight.core.result.Estimate.RowCounts;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Plan;
import org.counterweight.tables.column.Pipeline;
import org.counterweight.tables.parts.Change;
import org.counterweight.tables.parts.Job;
import org.counterweight.tables.parts.Part;
import org.counterweight.tables.parts.Parts;
import org.jspecify.annotations.Nullable;

/** Applies the policy for missing values, and leaves out rows of weight zero as if they had never been there. */
public final class RowFilter {
    public static final Remedy WEIGHT = Remedy.of("missing", "weight", "has the complete rows stand for the others");

    private RowFilter() {}

    /** The candidates are the rows with weight, whether or not they are complete. */
    public record Kept(Pipeline pipeline, Parts candidates, RowCounts counts, List<Warning> warnings) {
        /** Returns the rows that a further change leaves. */
        public Kept narrowed(Change change) {
            Pipeline fewer = pipeline.then(change);
            return new Kept(
                    fewer,
                    candidates,
                    new RowCounts(
                            counts.read(),
                            fewer.parts().count(),
                            counts.excluded(),
                            counts.zeroWeight(),
                            counts.missing()),
                    warnings);
        }
    }

    /** The rows with weight that lack one column's value, and the number of the first. */
    private record Lacking(long count, long firstRow) implements Serializable {}

    private record Counts(long read, long weighted, long used, Map<String, Lacking> gaps) implements Serializable {
        Counts plus(Counts later) {
            later.gaps.forEach((name, more) ->
                    gaps.merge(name, more, (first, second) -> new Lacking(first.count + second.count, first.firstRow)));
            return new Counts(read + later.read, weighted + later.weighted, used + later.used, gaps);
        }
    }

    private record Rule(@Nullable String weights, List<String> required) implements Change {
        @Override
        public Part apply(Part part) {
            return part.withRows(complete(part, weighted(part)));
        }

        private int[] weighted(Part part) {
            Column column = weights == null ? null : part.column(weights);
            return column == null
                    ? part.rows()
                    : Arrays.stream(part.rows())
                            .filter(row -> column.value(row) != 0)
                            .toArray();
        }

        private int[] complete(Part part, int[] candidates) {
            int[] rows = candidates;
            for (String name : required) {
                Column column = part.column(name);
                rows = column.isComplete()
                        ? rows
                        : Arrays.stream(rows)
                                .filter(row -> !Double.isNaN(column.value(row)))
                                .toArray();
            }
            return rows;
        }

        Counts count(Part part) {
            int[] weighted = weighted(part);
            Map<String, Lacking> gaps = new HashMap<>();
            for (String name : required) {
                Column column = part.column(name);
                int[] lacking = column.isComplete()
                        ? new int[0]
                        : Arrays.stream(weighted)
                                .filter(row -> Double.isNaN(column.value(row)))
                                .toArray();
                if (lacking.length > 0) {
                    gaps.put(name, new Lacking(lacking.length, part.number(lacking[0])));
                }
            }
            return new Counts(part.rows().length, weighted.length, complete(part, weighted).length, gaps);
        }
    }

    public static Kept keep(Pipeline candidates, Plan plan) {
        Rule rule = new Rule(
                plan.call().flags().get(Flag.WEIGHTS),
                List.copyOf(plan.columns().required()));
        Counts found = candidates.parts().reduce(new Job<>(rule::count, Counts::plus));
        Map<String, Long> missing = new LinkedHashMap<>();
        for (String name : rule.required) {
            Lacking gaps = found.gaps.get(name);
            if (gaps != null && plan.call().missingPolicy().equals("fail")) {
                throw new InputException("Column " + Phrases.quote(name) + " is missing in "
                                + Phrases.count(gaps.count, "row")
                                + ", first on " + candidates.parts().shape().place(gaps.firstRow)
                                + ". Fill them in.")
                        .with(Remedy.of("missing", "drop", "leaves those rows out"));
            }
            if (gaps != null) {
                missing.put(name, gaps.count);
            }
        }
        RowCounts counts = new RowCounts(found.read, found.used, 0, found.read - found.weighted, missing);
        if (found.weighted == 0) {
            throw new InputException("Every row has weight zero. Check the column given to --weights.");
        }
        return new Kept(
                candidates.then(rule),
                candidates.parts().map(new Rule(rule.weights, List.of())),
                counts,
                missing.isEmpty() ? List.of() : List.of(dropped(counts, plan)));
    }

    /** Returns the warning that some rows were dropped, or refuses if none is left. */
    public static Warning dropped(RowCounts counts, Plan plan) {
        String causes = Phrases.list(counts.missing().entrySet().stream()
                .map(entry -> entry.getKey() + " (" + Phrases.count(entry.getValue()) + ")")
                .toList());
        boolean imputable = plan.call().missingPolicy().equals("drop")
                && counts.missing().keySet().stream().anyMatch(plan.call().columns(Input.COVARIATES)::contains);
        List<Remedy> remedies = new ArrayList<>();
        if (imputable) {
            remedies.add(Remedy.of("missing", "indicator", "keeps rows that lack only covariates"));
        }
        if (!plan.call().missingPolicy().equals("weight")
                && Stream.of(Input.OUTCOME, Input.COVARIATES)
                        .flatMap(input -> plan.call().columns(input).stream())
                        .anyMatch(counts.missing()::containsKey)) {
            remedies.add(WEIGHT);
        }
        if (counts.used() == 0) {
            throw new InputException(
                            "No row is complete: values are missing in " + causes + ". Leave out those columns.")
                    .with(remedies.toArray(Remedy[]::new));
        }
        return new Warning(
                "rows-dropped",
                Phrases.count(counts.read() - counts.excluded() - counts.zeroWeight() - counts.used()) + " of "
                        + Phrases.count(counts.read() - counts.excluded(), "row")
                        + " were left out for missing values in " + causes + ". The estimate describes the rest.",
                remedies);
    }
}
