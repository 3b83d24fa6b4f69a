package org.counterweight.variance;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * Some targets' influences, and how much each rests on each row's outcome. Where an influence does not rise with the outcome, as a quantile's or a
 * first stage's does not, its own size stands in for that slope.
 *
 * @param known for each target, whether it has a slope
 */
record Influences(Sample sample, Sides sides, List<Expr> formulas, List<Expr> slopes, List<Boolean> known) {
    static Influences of(Task task, Sides sides, Solution solution, List<Expr> targets) {
        List<Expr> formulas = solution.influence(targets);
        List<Expr> slopes = Expr.slopes(formulas, task.outcome().value());
        return new Influences(
                solution.sample(),
                sides,
                formulas,
                IntStream.range(0, slopes.size())
                        .mapToObj(j -> slopes.get(j).isZero() ? formulas.get(j) : slopes.get(j))
                        .toList(),
                slopes.stream().map(slope -> !slope.isZero()).toList());
    }

    /** Returns other influences of the same targets, with these slopes. */
    Influences as(List<Expr> others) {
        return new Influences(sample, sides, others, slopes, known);
    }

    Supplier<Tally> tally(Batch batch, Grouping grouping) {
        return tally(batch, grouping, Expr.one());
    }

    /** The widening multiplies each row's squared influence, for {@link Account#widen}. The supplier is read once. */
    Supplier<Tally> tally(Batch batch, Grouping grouping, Expr widening) {
        Supplier<Tally> sums = batch.add(new TallyPass(
                grouping,
                sample.weight(),
                formulas,
                slopes,
                slopes.stream().map(sides.ofSlope()).toList(),
                sides.names().size(),
                widening));
        return () -> sums.get().finish();
    }
}
