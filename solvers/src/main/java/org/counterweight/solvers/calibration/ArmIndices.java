package org.counterweight.solvers.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Search;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Batch;

/**
 * A few indices of many terms u for one arm: p and m, which are least squares on u of the arm's indicator and, within it, of the outcome. Each response
 * that stands in for the outcome has an m of its own.
 */
final class ArmIndices {
    /** Of more responses than this, the first, the middle and the last have indices. They come in order, so their neighbours are much like them. */
    private static final int MOST = 3;

    private final Task task;
    private final Arm arm;
    private final List<Expr> outcomes;

    /** The terms that the others do not determine within the arm, and each m's coefficients on them. */
    private final Design seen;

    private final List<double[]> coefficients;
    private final Design indices;

    private ArmIndices(
            Task task,
            Arm arm,
            List<Expr> outcomes,
            Design design,
            Expr chance,
            OrderedCholesky within,
            List<double[]> sums) {
        this.task = task;
        this.arm = arm;
        this.outcomes = outcomes;
        seen = design.select(within::keeps);
        coefficients = sums.stream()
                .map(within::solve)
                .map(all -> IntStream.range(0, all.length)
                        .filter(within::keeps)
                        .mapToDouble(j -> all[j])
                        .toArray())
                .toList();
        indices = Design.CONSTANT
                .with("the chance of that arm", chance.remembered())
                .with(Design.of(
                        Collections.nCopies(outcomes.size(), "its outcome"),
                        coefficients.stream()
                                .map(own -> Expr.combination(own, seen.terms()).remembered())
                                .toList()));
    }

    /** Fits every arm's in one pass. */
    static List<ArmIndices> of(Task task, List<Arm> arms, Design design) {
        List<Expr> every = Search.outcomes(task);
        List<Expr> responses = every.size() <= MOST
                ? every
                : List.of(every.get(0), every.get(every.size() / 2), every.get(every.size() - 1));
        Batch batch = task.sample().batch();
        Batch.Total gram = batch.crossProduct(design, Expr.one(), design);
        List<Batch.Total> within = arms.stream()
                .map(arm -> batch.crossProduct(design, arm.indicator(), design))
                .toList();
        List<List<Batch.Total>> outcomes = arms.stream()
                .map(arm -> responses.stream()
                        .map(outcome -> batch.sum(outcome.when(arm.indicator()), design))
                        .toList())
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
                            responses,
                            design,
                            chance,
                            OrderedCholesky.of(own, 1e-9),
                            outcomes.get(a).stream().map(Batch.Total::vector).toList());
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
     * {@code d.sum[s excess u]}, and the weights must make that up. The target takes it in the direction of m that the other indices do not share.
     */
    ArmBalancer.Drift drift(Expr excess) {
        Batch batch = task.sample().batch();
        Batch.Total gaps = batch.sum(excess, seen);
        OrderedCholesky factor = OrderedCholesky.of(
                batch.crossProduct(indices, Expr.one(), indices).matrix(), 1e-9);
        Design imbalance = Design.of(
                seen.names(),
                Arrays.stream(gaps.vector()).mapToObj(Expr::constant).toList());
        List<Step> steps = new ArrayList<>();
        Expr target = Expr.zero();
        for (int j = 0; j < outcomes.size(); j++) {
            if (factor.keeps(2 + j)) {
                Parameter fit = Parameter.of("outcome of " + arm.description(), seen);
                Expr moved = fit.index(imbalance);
                double[] unit = new double[indices.size()];
                unit[2 + j] = -1;
                steps.add(Equations.regression(fit, outcomes.get(j), arm.indicator()));
                target = target.plus(indices.combination(factor.solve(unit))
                        .times(moved.minus(Coefficients.none()
                                .with(fit, coefficients.get(j))
                                .value(moved))));
            }
        }
        return new ArmBalancer.Drift(steps, target);
    }
}
