package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * Tries terms for the balanced form on the rows that were searched. The weights are held fixed and clusters are
 * ignored, which changes the standard errors little and their ratios less.
 */
final class EffectTrials {
    /** Where fitted compliance nears zero, this share of its mean square keeps the rows there from ruling {@link #shortfall}. */
    private static final double FLOOR = 0.1;

    private final Task task;
    private final Sample rows;
    private final Design baseline;
    private final Expr signedWeight;

    /**
     * Terms of compliance and of the effect, and what they give.
     *
     * @param error the ATE's standard error, which is infinite if there is no solution
     * @param moved fitted compliance
     * @param rowWeights the q for which the ATE is {@code sum[s q Y]}
     */
    record Trial(Terms compliance, Terms effect, double error, Expr moved, Supplier<Expr> rowWeights) {

        Selection.Candidate candidate() {
            boolean solved = Double.isFinite(error);
            return new Selection.Candidate(
                    effect.description(),
                    effect.size(),
                    solved ? Map.of("standard-error", error) : Map.of(),
                    solved ? Optional.empty() : Optional.of("no solution"));
        }
    }

    EffectTrials(Task task, Calibration calibration, Sample rows, Design baseline) {
        this.task = task;
        this.rows = rows;
        this.baseline = baseline;
        signedWeight = calibration
                .solution()
                .bind(BalancedFit.signedWeight(calibration))
                .remembered();
    }

    Trial of(Terms compliance, Terms effect) {
        try {
            Solution none = task.solve().resolvedOn(rows);
            Compliance fitted = Compliance.linear(
                    task, none, signedWeight.times(Exposure.of(task).value()), compliance.design());
            Expr moved = fitted.solution().bind(fitted.value()).remembered();
            EffectEquations equations = EffectEquations.of(
                    task,
                    baseline,
                    EffectEquations.identified(task, rows, effect.design(), moved),
                    signedWeight.times(moved));
            Parameter average = Parameter.scalar("average effect");
            Solution solution = none.then(
                    equations.step(), Equations.mean(average, equations.effect().index(), Expr.one()));
            double error = Math.sqrt(solution.covariance(List.of(average.index()))[0][0]);
            return new Trial(
                    compliance,
                    effect,
                    Double.isNaN(error) ? Double.POSITIVE_INFINITY : error,
                    moved,
                    () -> equations.rowWeights(solution));
        } catch (NoSolutionException none) {
            return new Trial(compliance, effect, Double.POSITIVE_INFINITY, Expr.zero(), Expr::zero);
        }
    }

    /**
     * Returns the index of some further terms t that a trial's effect most needs, or zero. An effect of t is averaged rightly only if
     * {@code sum[s q D t] = mean[t]}. As fitted compliance is never the true one, the rows that the instrument moves most still count too
     * much. The index is one Newton step toward closing those gaps, and does not depend on the outcome.
     */
    Expr shortfall(Trial trial, Design further) {
        if (further.size() == 0 || Double.isInfinite(trial.error)) {
            return Expr.zero();
        }
        Design own = trial.effect.design();
        Design terms = own.with(further);
        Expr squared = trial.moved.squared();
        Batch batch = rows.batch();
        Batch.Total reached =
                batch.sum(trial.rowWeights.get().times(Exposure.of(task).value()), terms);
        Batch.Total size = batch.sum(squared);
        double[] sums = batch.sum(Expr.one(), terms).vector();
        OrderedCholesky curvature = OrderedCholesky.of(
                batch.crossProduct(terms, squared.plus(FLOOR * size.scalar() / sums[0]), terms)
                        .sums(),
                1e-9);
        if (IntStream.range(own.size(), terms.size()).noneMatch(curvature::keeps)) {
            return Expr.zero();
        }
        double[] step = curvature.solve(new ArrayRealVector(sums)
                .mapDivide(sums[0])
                .subtract(new ArrayRealVector(reached.vector()))
                .toArray());
        return Expr.combination(Arrays.copyOfRange(step, own.size(), step.length), further.terms());
    }
}
