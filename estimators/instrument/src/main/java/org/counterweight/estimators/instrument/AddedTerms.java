package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.counterweight.algebra.ChiSquare;
import org.counterweight.algebra.LinearSystem;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * Wald's test of the coefficients that a rung adds to a fit's effect. The weights and compliance stay as they are, since
 * the equations are insensitive to both, so a rung that adds nothing costs one linear solve. Clusters are ignored, so that
 * they never change which size is chosen.
 */
record AddedTerms(Task task, EffectEquations equations, int first) {
    private static final int THINNING = 16;
    private static final int THINNED_ROWS_PER_TERM = 500;

    /** An approximate p-value above this is far enough from any decision to stand. */
    private static final double CLEARLY_IDLE = 0.05;

    static double pValue(Task task, BalancedFit fit, Terms rung) {
        int current = fit.equations().effect().size();
        Design richer = EffectEquations.identified(
                task,
                task.sample(),
                Nesting.union(task, fit.asked(), rung).design(),
                fit.solution().bind(fit.compliance().compliance().value()));
        if (richer.size() <= current) {
            return 1;
        }
        Design baseline = Nesting.union(task, fit.calibration().terms(), rung).design();
        AddedTerms test = new AddedTerms(
                task,
                EffectEquations.of(
                        task,
                        baseline,
                        richer,
                        fit.solution().bind(fit.equations().lever())),
                current);
        double rough = task.sample().size() > (long) THINNING * THINNED_ROWS_PER_TERM * baseline.size()
                ? test.approximate()
                : 0;
        return rough > CLEARLY_IDLE ? rough : test.exact();
    }

    private double exact() {
        Solution solution = task.solve(equations.step());
        ChiSquare test =
                ChiSquare.wald(added().stream().mapToDouble(solution::value).toArray(), covariance(solution));
        return Double.isNaN(test.statistic()) ? 1 : test.pValue();
    }

    /** Takes the Jacobian and the variance from a thinned sample, and from its solution two Newton steps on all the rows. */
    private double approximate() {
        Sample thinned = task.sample().thinned(THINNING);
        Solution start;
        try {
            start = task.solve().resolvedOn(thinned).then(equations.step());
        } catch (NoSolutionException thinnedOnly) {
            return 0;
        }
        double share = thinned.sum(Expr.one()) / (double) task.sample().size();
        LinearSystem jacobian =
                EffectEquations.solver(start.slopes(equations.step()).times(1 / share));
        double[] coefficients =
                improved(improved(start.coefficients(), jacobian), jacobian).get(equations.effect());
        double[] scaled = Arrays.stream(coefficients)
                .skip(first)
                .map(value -> value / Math.sqrt(share))
                .toArray();
        ChiSquare test = ChiSquare.wald(scaled, covariance(start));
        return Double.isNaN(test.statistic()) ? 0 : test.pValue();
    }

    private Coefficients improved(Coefficients from, LinearSystem jacobian) {
        Batch batch = task.sample().batch();
        List<Batch.Total> sums = equations.step().moments().stream()
                .map(moment -> batch.sum(from.bind(moment.residual()), moment.tests()))
                .toList();
        double[] next = new ArrayRealVector(from.get(equations.baseline()), from.get(equations.effect()))
                .subtract(new ArrayRealVector(jacobian.solve(
                        new ArrayRealVector(sums.get(0).vector(), sums.get(1).vector()).toArray())))
                .toArray();
        int split = equations.baseline().size();
        return from.with(equations.baseline(), Arrays.copyOf(next, split))
                .with(equations.effect(), Arrays.copyOfRange(next, split, next.length));
    }

    private List<Expr> added() {
        return IntStream.range(first, equations.effect().size())
                .mapToObj(equations.effect()::coefficient)
                .toList();
    }

    private double[][] covariance(Solution solution) {
        return solution.sample().withoutClusters().covariance(solution.influence(added()));
    }
}
