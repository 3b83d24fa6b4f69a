package org.counterweight.solvers;

import java.util.Arrays;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.model.Equations;
import org.jspecify.annotations.Nullable;
import java.util.Optional;
import org.counterweight.core.math.OrderedCholesky;
import org.apache.commons.math3.linear.RealMatrix;
import org.counterweight.core.rows.Sample;
import java.util.function.Supplier;
/** Solves {@link Equations}: directly if they are linear and exactly identified, else by minimising a GMM criterion. */
final class EquationSolver {
    private static final String SINGULAR = "the data do not determine every coefficient";
    /** A test function or moment that keeps less than this share of its sum of squares repeats the others. */
    private static final double REDUNDANT = 1e-11;

    private final Sample sample;
    private final Equations equations;
    private final Coefficients earlier;
    private final Layout layout;
    private final MomentSystem system;

    private EquationSolver(Sample sample, Equations equations, Coefficients earlier) {
        this.sample = sample;
        this.equations = equations;
        this.earlier = earlier;
        layout = new Layout(equations.parameters());
        system = MomentSystem.of(equations.moments());
    }

    static SolvedStep solve(Sample sample, Equations equations, Coefficients earlier, @Nullable SolvedStep near) {
        EquationSolver solver = new EquationSolver(sample, equations, earlier);
        double[] start = solver.layout.read(near == null ? equations.start() : near.coefficients());
        if (solver.system.size() > solver.layout.size()) {
            return solver.twoStep(start);
        }
        double[] root = solver.linearRoot(start).orElseGet(() -> solver.root(start));
        return new SolvedStep(
                equations, solver.layout.write(earlier, root), jacobian -> solver.factor(jacobian.transpose())::solve, null);
    }

    /** One Newton step, and a second that removes its rounding error. Empty if the system is not linear after all. */
    private Optional<double[]> linearRoot(double[] start) {
        if (!system.isLinearIn(layout)) {
            return Optional.empty();
        }
        Batch batch = sample.batch();
        Coefficients at = layout.write(earlier, start);
        Supplier<double[]> values = system.values(batch, at);
        Supplier<double[]> squares = system.residualSquares(batch, at);
        LinearSystem jacobian = factor(layout.join(system.jacobian(batch, at, layout::contains).get(), system.size()));
        if (!Double.isFinite(Vectors.norm(values.get()))) {
            throw equations.failure().because("the equations are not finite in every row");
        }
        double[] first = Vectors.along(start, -1, jacobian.solve(values.get()));
        double[] left = system.values(sample.batch(), layout.write(earlier, first)).get();
        double scale = Vectors.norm(values.get()) + Math.sqrt(Arrays.stream(squares.get()).sum());
        return Vectors.norm(left) <= 1e-6 * scale
                ? Optional.of(Vectors.along(first, -1, jacobian.solve(left)))
                : Optional.empty();
    }

    private double[] root(double[] start) {
        CriterionMinimiser search = minimise(gramWeights(), start);
        if (!search.isAtRoot()) {
            throw equations.failure().because("the solver found no root");
        }
        return search.coefficients();
    }

    private SolvedStep twoStep(double[] start) {
        double[] first = minimise(gramWeights(), start).coefficients();
        Coefficients firstStep = layout.write(earlier, first);
        OrderedCholesky weights =
                OrderedCholesky.of(sample.withoutClusters().covariance(system.contributions(firstStep)), REDUNDANT);
        Coefficients solution = layout.write(earlier, minimise(weights, first).coefficients());
        SolvedStep.Inverter inverter = jacobian -> {
            RealMatrix whitened = CriterionMinimiser.whiten(weights, jacobian);
            LinearSystem information = factor(whitened.transpose().multiply(whitened));
            return gradient -> weights.solve(jacobian.operate(information.solve(gradient)));
        };
        return new SolvedStep(equations, solution, inverter, firstStep);
    }

    private OrderedCholesky gramWeights() {
        return OrderedCholesky.of(system.gram(sample.batch()).get().getData(), REDUNDANT);
    }

    private CriterionMinimiser minimise(OrderedCholesky weights, double[] start) {
        CriterionMinimiser search = new CriterionMinimiser(sample, system, layout, earlier, weights, start);
        search.run().ifPresent(finding -> {
            throw equations.failure().because(finding);
        });
        return search;
    }

    private LinearSystem factor(RealMatrix matrix) {
        return LinearSystem.of(matrix).orElseThrow(() -> equations.failure().because(SINGULAR));
    }
}
