package org.counterweight.engine.narrow;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.result.Estimate.RowCounts;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.RowFilter;

/** Settles the default for missing values, which is to weight for them wherever the call allows it. */
public final class MissingValues {

    private MissingValues() {}

    /**
     * Returns the plan that weights for the rows which another drops, if the call leaves that to the product and some row would be kept.
     *
     * @throws InputException if one covariate costs over half the rows
     */
    public static Optional<Plan> weighted(Plan dropping, RowCounts counts) {
        if (counts.missing().isEmpty()
                || dropping.call().has(Flag.MISSING)
                || StandardOptions.isTextbook(dropping.settings())) {
            return Optional.empty();
        }
        Optional<Plan> weighted = dropping.with(Flag.MISSING, "weight")
                .filter(plan -> plan.columns().weightedFor().stream().anyMatch(counts.missing()::containsKey));
        long rows = counts.read() - counts.zeroWeight();
        for (String name : weighted.isPresent() ? dropping.call().columns(Input.COVARIATES) : List.<String>of()) {
            long lacking = counts.missing().getOrDefault(name, 0L);
            if (2 * lacking > rows) {
                throw new InputException(
                                "The covariate " + Phrases.quote(name) + " is missing in " + Phrases.count(lacking)
                                        + " of " + Phrases.count(rows, "row")
                                        + ", so most of the table would be lost for its sake. Leave it out, or choose what to do with those rows.")
                        .with(
                                Remedy.of(
                                        "missing",
                                        "indicator",
                                        "keeps them, and takes being missing as a value of its own"),
                                RowFilter.WEIGHT,
                                Remedy.of("missing", "drop", "describes the complete rows alone"));
            }
        }
        return weighted;
    }

    /** Returns the complete ones among some rows that weights could not make stand for the rest, and warns with the reason. */
    public static RowFilter.Kept dropped(RowFilter.Kept kept, Plan dropping, NoSolutionException reason) {
        RowFilter.Kept complete = RowFilter.keep(kept.pipeline(), dropping);
        RowCounts before = kept.counts();
        Map<String, Long> missing = new LinkedHashMap<>(before.missing());
        missing.putAll(complete.counts().missing());
        RowCounts counts =
                new RowCounts(before.read(), complete.counts().used(), before.excluded(), before.zeroWeight(), missing);
        Warning warning = RowFilter.dropped(counts, dropping);
        return new RowFilter.Kept(
                complete.pipeline(),
                kept.candidates(),
                counts,
                List.of(new Warning(
                        warning.code(),
                        warning.message() + " No weights could make the rest stand for them: " + reason.getMessage(),
                        warning.remedies().stream()
                                .filter(remedy -> !remedy.equals(RowFilter.WEIGHT))
                                .toList())));
    }

    /** Returns 1 in the stored rows that lack none of some columns. */
    public static Expr complete(Collection<String> columns) {
        return columns.stream()
                .map(name -> Expr.column(name).minus(Expr.column(name)).is(0))
                .reduce(Expr.one(), Expr::times);
    }
}
