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
    private static final double MOST = 0.5;

    /** Skewed covariates alone give one row most of the variance in a few samples of a hundred, so an ordinary row must supply this. */
    private static final double NEARLY_ALL = 0.8;

    /** A row is not ordinary if its outcome is this many standard deviations out, its weight this many times the mean, ... */
    private static final double FAR = 5;

    /** ... or an arm has fewer rows than this. */
    private static final int SMALL = 30;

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
                        review.task().row(),
                        // A rare event is far out, and no mistake.
                        review.task().outcome().isIndicator()
                                ? Expr.zero()
                                : review.task().outcome().standardised(),
                        weight));
        boolean small = arms(review).stream().anyMatch(arm -> arm.rows() < SMALL);
        return () -> warn(Optional.of(search.get())
                // Within a cluster, a large influence may be cancelled by the others.
                .filter(found -> found.square > ((found.far || small) ? MOST : NEARLY_ALL) * found.total
                        && found.square > 0.25 * Math.pow(review.standardError(), 2))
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

    private record Largest(double square, double row, boolean far, double total) implements Serializable {}

    private record Search(Expr influence, Expr row, Expr outcome, Expr weight) implements Pass<Largest> {
        @Override
        public Largest over(RowBlock block) {
            double[] values = block.values(influence);
            int largest = 0;
            double total = 0;
            for (int i = 0; i < block.size(); i++) {
                total += values[i] * values[i];
                largest = Math.abs(values[i]) > Math.abs(values[largest]) ? i : largest;
            }
            return new Largest(
                    values[largest] * values[largest],
                    block.values(row)[largest],
                    Math.max(Math.abs(block.values(outcome)[largest]), block.values(weight)[largest]) > FAR,
                    total);
        }

        @Override
        public Largest merge(Largest earlier, Largest later) {
            Largest larger = later.square > earlier.square ? later : earlier;
            return new Largest(larger.square, larger.row, larger.far, earlier.total + later.total);
        }
    }
}
