package org.counterweight.variance;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;

/** A fit's solution, solved again precisely under each of some weights. The terms stay as they are. */
final class Refits {
    private final Task task;
    private final String what;
    private final List<Expr> weights;
    private final BiFunction<Integer, NoSolutionException, NoSolutionException> explanation;
    /** By the steps that were solved. */
    private final Map<List<Step>, List<Coefficients>> known = new HashMap<>();

    /** The function restates the failure under the weights at a position. */
    Refits(
            Task task,
            String what,
            List<Expr> weights,
            BiFunction<Integer, NoSolutionException, NoSolutionException> explanation) {
        this.task = task;
        this.what = what;
        this.weights = List.copyOf(weights);
        this.explanation = explanation;
    }

    /** Returns how far each target moves under each of the weights. */
    double[][] changes(Solution solution, List<Expr> targets) {
        double[] full = targets.stream().mapToDouble(solution::value).toArray();
        return known.computeIfAbsent(solution.steps(), steps -> solve(solution)).stream()
                .map(again -> MathArrays.ebeSubtract(
                        targets.stream().mapToDouble(again::value).toArray(), full))
                .toArray(double[][]::new);
    }

    private List<Coefficients> solve(Solution solution) {
        // This computes the curvature once, on all threads, before the replicates share it.
        solution.misfits();
        return task.inParallel(what, weights.size(), position -> {
            try {
                return solution.resolvedOn(solution.sample().withWeight(weights.get(position)), true)
                        .coefficients();
            } catch (NoSolutionException none) {
                throw explanation.apply(position, none);
            }
        });
    }

    /** Returns the sum of the rows' outer products. */
    static double[][] products(double[][] rows) {
        RealMatrix matrix = MatrixUtils.createRealMatrix(rows);
        return matrix.transpose().multiply(matrix).getData();
    }
}
