package org.counterweight.solvers.calibration;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import org.apache.commons.math3.linear.MatrixUtils;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.solvers.StackedSolution;
import org.counterweight.solvers.calibration.ArmBalancer.Balanced;

/**
 * Chooses the rung of a ladder on which to balance.
 *
 * <p>The default takes the higher of two choices: Takeuchi's criterion for the weights, and BIC for least squares of
 * the outcome within arms. The rules that Ai, Huang and Zhang printed are kept for comparison. Their loss is least for
 * constant weights, so in practice they stay on the lowest rung.
 */
final class SizeSelector {
    private SizeSelector() {}

    static Calibration choose(Task task, ArmBalancer balancer, List<Terms> ladder, String remedy) {
        String rule = task.settings().get(StandardOptions.SELECTION);
        List<Balanced> solved = new ArrayList<>(List.of(balancer.balance(ladder.get(0), remedy)));
        List<Selection.Candidate> candidates = new ArrayList<>();
        for (Terms rung : ladder) {
            try {
                if (!candidates.isEmpty()) {
                    solved.add(balancer.balance(rung, remedy));
                }
                Map<String, Double> losses =
                        ladder.size() == 1 ? Map.of() : losses(rule, task, solved.get(candidates.size()));
                candidates.add(new Selection.Candidate(rung.description(), rung.size(), losses, Optional.empty()));
            } catch (NoSolutionException unreachable) {
                // Higher rungs ask for more, so they have no solution either.
                candidates.add(
                        new Selection.Candidate(rung.description(), rung.size(), Map.of(), Optional.of("no solution")));
                break;
            }
        }
        int chosen = candidates.get(0).losses().keySet().stream()
                .mapToInt(criterion -> Selection.best(candidates, criterion))
                .max()
                .orElse(0);
        return solved.get(chosen).calibration(Optional.of(new Selection("balance", candidates, chosen)));
    }

    private static Map<String, Double> losses(String rule, Task task, Balanced rung) {
        return switch (rule) {
            case "ahz" ->
                Map.of(
                        "pmse",
                        Selection.penalised(
                                squaredError(rung),
                                rung.terms().size(),
                                task.sample().size()));
            case "ahz-preprint" -> Map.of("mse", squaredError(rung));
            default -> {
                Batch batch = task.sample().batch();
                DoubleSupplier takeuchi = takeuchi(batch, rung);
                DoubleSupplier bic = outcomeBic(batch, task, rung);
                yield Map.of("takeuchi", takeuchi.getAsDouble(), "bic", bic.getAsDouble());
            }
        };
    }

    /** Asks for {@code trace(H^-1 sum g g')} less the dual objective, summed over arms. */
    private static DoubleSupplier takeuchi(Batch batch, Balanced rung) {
        Solution solution = rung.solution();
        List<DoubleSupplier> losses = new ArrayList<>();
        // Outside its own rows, an arm's residual is the target's indicator. That part is the same for every arm.
        Design design = rung.terms().design();
        Expr weight = solution.sample().weight();
        Expr target = rung.steps().values().iterator().next().target();
        Batch.Total shared = batch.crossProduct(design, target.times(weight), design);
        for (Maximisation step : rung.steps().values()) {

            Expr residual = solution.bind(step.moments().get(0).residual());
            Batch.Total dual = batch.sum(
                    solution.bind(step.curve().minus(step.parameter().index().times(step.target()))));
            Batch.Total products = batch.crossProduct(
                    design, residual.squared().minus(target).times(weight).when(step.rows()), design);
            losses.add(() -> {
                OrderedCholesky hessian = ((StackedSolution) solution).curvature(step);
                double[][] spread = MatrixUtils.createRealMatrix(products.matrix())
                        .add(MatrixUtils.createRealMatrix(shared.matrix()))
                        .getData();
                return hessian.traceOfSolve(spread) - dual.scalar();
            });
        }
        return () -> losses.stream().mapToDouble(DoubleSupplier::getAsDouble).sum();
    }

    /** Asks for {@code n log(RSS / n) + K log n}, summed over the reweighted arms. */
    private static DoubleSupplier outcomeBic(Batch batch, Task task, Balanced rung) {
        Design design = rung.terms().design().with("outcome", task.outcome().standardised());
        int last = design.size() - 1;
        Map<Arm, Batch.Total> grams = new LinkedHashMap<>();
        rung.steps().keySet().forEach(arm -> grams.put(arm, batch.crossProduct(design, arm.indicator(), design)));
        return () -> grams.entrySet().stream()
                .mapToDouble(entry -> {
                    double[][] gram = entry.getValue().matrix();
                    // The floor keeps rounding error from ranking rungs that all fit exactly.
                    double variance =
                            Math.max(1e-10, OrderedCholesky.of(gram, 1e-11).remainder(last) / gram[0][0]);
                    double rows = (double) entry.getKey().rows();
                    return rows * Math.log(variance) + last * Math.log(rows);
                })
                .sum();
    }

    /** Returns the sum over arms and rows of {@code (arm w - target)^2}. */
    private static double squaredError(Balanced rung) {
        Expr squares = rung.steps().values().stream()
                .map(step -> step.moments().get(0).residual().squared())
                .reduce(Expr.zero(), Expr::plus);
        return rung.solution().sample().sum(rung.solution().bind(squares));
    }
}
