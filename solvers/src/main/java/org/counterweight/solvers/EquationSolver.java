package org.counterweight.solvers;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.commons.math3.linear.RealMatrix;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Equations;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.jspecify.annotations.Nullable;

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
        return solver.system.isLinearIn(solver.layout) ? solver.linear(start) : solver.exact(solver.root(start));
    }

    private SolvedStep exact(double[] root) {
        return new SolvedStep(
                equations, layout.write(earlier, root), jacobian -> factor(jacobian.transpose())::solve, null);
    }

    /** One Newton step and, unless the unknowns are just means, a second that removes its rounding error. */
    private SolvedStep linear(double[] start) {
        Batch batch = sample.batch();
        Coefficients at = layout.write(earlier, start);
        Supplier<double[]> values = system.values(batch, at);
        Map<Parameter, RealMatrix> blocks =
                system.jacobian(batch, at, layout::contains).get();
        LinearSystem jacobian = factor(layout.join(blocks, system.size()));
        double[] root = Vectors.along(start, -1, jacobian.solve(values.get()));
        if (layout.size() > layout.parameters().size()) {
            root = Vectors.along(
                    root,
                    -1,
                    jacobian.solve(system.values(sample.batch(), layout.write(earlier, root))
                            .get()));
        }
        if (!Arrays.stream(root).allMatch(Double::isFinite)) {
            throw equations.failure().because("the equations are not finite in every row");
        }
        return exact(root).knowing(blocks);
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
