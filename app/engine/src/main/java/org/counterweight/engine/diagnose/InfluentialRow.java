package org.counterweight.engine.diagnose;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;

/** Finds the row with the largest squared influence. */
final class InfluentialRow extends BuiltInCheck {
    /** Skewed covariates alone give one row 60% of the variance in three samples of a hundred. */
    private static final double MOST = 0.8;

    InfluentialRow() {
        super("influential-row", "One row supplies most of the variance.");
    }

    @Override
    public Supplier<List<Warning>> check(Review review) {
        if (review.influence().isEmpty()) {
            return List::of;
        }
        Expr weight = review.task().sample().weight();
        Supplier<Largest> search = review.batch()
                .add(new Search(
                        review.influence().get().times(weight).when(weight),
                        review.task().row()));
        return () -> warn(Optional.of(search.get())
                // Within a cluster, a large influence may be cancelled by the others.
                .filter(found ->
                        found.square > MOST * found.total && found.square > 0.25 * Math.pow(review.standardError(), 2))
                .filter(found -> Math.sqrt(found.square)
                        > 1e-9
                                * (review.provenance().measure().isPresent()
                                        ? 1
                                        : review.task().outcome().summary().deviation()))
                .map(found -> "The row on " + review.place(found.row) + " supplies "
                        + Phrases.percent(found.square / found.total)
                        + " of the variance, so the estimate and its error rest on it. Check its values and its weight, and see whether"
                        + " the result holds without it."));
    }

    private record Largest(double square, double row, double total) implements Serializable {}

    private record Search(Expr influence, Expr row) implements Pass<Largest> {
        @Override
        public Largest over(RowBlock block) {
            double[] values = block.values(influence);
            int largest = 0;
            double total = 0;
            for (int i = 0; i < block.size(); i++) {
                total += values[i] * values[i];
                largest = Math.abs(values[i]) > Math.abs(values[largest]) ? i : largest;
            }
            return new Largest(values[largest] * values[largest], block.values(row)[largest], total);
        }

        @Override
        public Largest merge(Largest earlier, Largest later) {
            Largest larger = later.square > earlier.square ? later : earlier;
            return new Largest(larger.square, larger.row, earlier.total + later.total);
        }
    }
}
