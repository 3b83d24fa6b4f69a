package org.counterweight.solvers.calibration;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.Matrix;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Batch;

/** Two indices of many terms u for one arm: p and m, which are least squares on u of the arm's indicator and, within it, of the outcome. */
final class ArmIndices {
    private final Task task;
    private final Arm arm;
    private final Expr outcome;

    /** The terms that the others do not determine within the arm, and m's coefficients on them. */
    private final Design seen;

    private final double[] coefficients;
    private final Design indices;

    private ArmIndices(
            Task task, Arm arm, Expr outcome, Design design, Expr chance, OrderedCholesky within, double[] sums) {
        this.task = task;
        this.arm = arm;
        this.outcome = outcome;
        seen = design.select(within::keeps);
        double[] all = within.solve(sums);
        coefficients = IntStream.range(0, all.length)
                .filter(within::keeps)
                .mapToDouble(j -> all[j])
                .toArray();
        indices = Design.CONSTANT
                .with("the chance of that arm", chance.remembered())
                .with(
                        "its outcome",
                        Expr.combination(coefficients, seen.terms()).remembered());
    }

    /** Fits every arm's in one pass. */
    static List<ArmIndices> of(Task task, List<Arm> arms, Design design) {
        Expr outcome = task.standIn().orElseGet(() -> task.outcome().standardised());
        Batch batch = task.sample().batch();
        Batch.Total gram = batch.crossProduct(design, Expr.one(), design);
        List<Batch.Total> within = arms.stream()
                .map(arm -> batch.crossProduct(design, arm.indicator(), design))
                .toList();
        List<Batch.Total> outcomes = arms.stream()
                .map(arm -> batch.sum(outcome.when(arm.indicator()), design))
                .toList();
        OrderedCholesky all = OrderedCholesky.of(gram.sums(), 1e-11);
        return IntStream.range(0, arms.size())
                .mapToObj(a -> {
                    Matrix own = within.get(a).sums();
                    // The first term is the constant, so the first row has the arm's sums.
                    Expr chance = Expr.combination(all.solve(own.row(0)), design.terms());
                    return new ArmIndices(
                            task,
                            arms.get(a),
                            outcome,
                            design,
                            chance,
                            OrderedCholesky.of(own, 1e-9),
                            outcomes.get(a).vector());
                })
                .toList();
    }

    Arm arm() {
        return arm;
    }

    /** Returns (1, p, m), without any that the others determine. */
    Terms terms() {
        return task.sieve().independent("two indices", indices);
    }

    /**
     * Returns what makes m's own error count, for weights that no regression follows. If m's coefficients move by d, its imbalance moves by
     * {@code d.sum[s excess u]}, and the weights must make that up. The target takes it in the direction of m that (1, p) do not share.
     */
    Optional<ArmBalancer.Drift> drift(Expr excess) {
        Batch batch = task.sample().batch();
        Batch.Total gaps = batch.sum(excess, seen);
        OrderedCholesky factor = OrderedCholesky.of(
                batch.crossProduct(indices, Expr.one(), indices).matrix(), 1e-9);
        if (!factor.keeps(2)) {
            return Optional.empty();
        }
        Parameter fit = Parameter.of("outcome of " + arm.description(), seen);
        Expr moved = fit.index(Design.of(
                seen.names(),
                Arrays.stream(gaps.vector()).mapToObj(Expr::constant).toList()));
        Expr direction = Expr.combination(factor.remainderCoefficients(2), indices.terms())
                .times(-1 / factor.remainder(2));
        return Optional.of(new ArmBalancer.Drift(
                Equations.regression(fit, outcome, arm.indicator()),
                direction.times(
                        moved.minus(Coefficients.none().with(fit, coefficients).value(moved)))));
    }
}
