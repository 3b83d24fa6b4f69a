package org.counterweight.solvers;

import java.util.Arrays;
import org.counterweight.core.expr.Coefficients;
import java.util.Comparator;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import java.util.stream.IntStream;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.NoSolutionException;
import org.jspecify.annotations.Nullable;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.Phrases;
import org.apache.commons.math3.linear.RealMatrix;
import org.counterweight.core.rows.Sample;
import java.util.function.UnaryOperator;
import org.counterweight.solvers.ConcaveObjective.Curvature;
import org.counterweight.solvers.ConcaveObjective.Point;

/**
 * Damped Newton for a {@link Maximisation}. It returns only once the equations hold on the whole sample.
 *
 * <p>A Hessian costs several gradients, so one is kept while it still cuts the gap quickly, and a large sample starts
 * from the solution and Hessian of a thinned one.
 */
final class NewtonMaximiser {
    private static final Logger LOG = LoggerFactory.getLogger(NewtonMaximiser.class);

    private static final double TOLERANCE = 1e-12;
    /** The gap that is accepted once rounding stops it from shrinking. */
    private static final double STALLED_TOLERANCE = 1e-9;

    private static final double START_TOLERANCE = 1e-4;
    private static final int MAX_ITERATIONS = 200;
    /** A Hessian is kept while each step leaves no more than this share of the gap. */
    private static final double QUICK = 0.05;
    /** This many Hessians in a row that are flat where the objective rises show that it is unbounded. */
    private static final int MAX_FLAT = 4;

    private static final int THINNING = 16;
    private static final int THINNED_ROWS_PER_TERM = 100;
    private static final int LEAST_THINNED_ROWS = 2000;

    private final Sample sample;
    private final Maximisation problem;
    private final Coefficients earlier;
    private final ConcaveObjective objective;
    private final Point origin;
    private Point point;
    private @Nullable Curvature curvature;

    private NewtonMaximiser(Sample sample, Maximisation problem, Coefficients earlier, Coefficients start) {
        this.sample = sample;
        this.problem = problem;
        this.earlier = earlier;
        objective = new ConcaveObjective(sample, problem, earlier);
        origin = objective.at(new Layout(problem.parameters()).read(start));
        point = origin;
        if (!origin.isFinite()) {
            throw problem.failure().because("the objective is not finite at its starting point");
        }
    }

    static SolvedStep solve(Sample sample, Maximisation problem, Coefficients earlier, @Nullable SolvedStep near) {
        NewtonMaximiser search =
                new NewtonMaximiser(sample, problem, earlier, near == null ? problem.start() : near.coefficients());
        if (near == null) {
            search.startFromThinned();
        }
        search.climb(TOLERANCE);
        Coefficients solution = earlier.with(problem.parameter(), search.point.coefficients());
        ConcaveObjective objective = search.objective;
        return new SolvedStep(problem, solution, jacobian -> invert(jacobian, objective, problem), null);
    }

    /** A flat direction is harmless where it belongs to rows whose weights have gone to their bound. */
    private static UnaryOperator<double[]> invert(RealMatrix jacobian, ConcaveObjective objective, Maximisation problem) {
        OrderedCholesky factor = OrderedCholesky.of(jacobian.scalarMultiply(-1).getData(), ConcaveObjective.FLAT);
        for (int j = 0; j < jacobian.getRowDimension(); j++) {
            if (!factor.keeps(j) && objective.targetVaries(factor.remainderCoefficients(j))) {
                throw problem.failure().because("they say nothing about " + problem.parameter().design().names().get(j));
            }
        }
        return gradient -> Arrays.stream(factor.solve(gradient)).map(entry -> -entry).toArray();
    }

    private void startFromThinned() {
        long needed = Math.max(LEAST_THINNED_ROWS, (long) THINNED_ROWS_PER_TERM * problem.parameter().size());
        if (sample.size() / THINNING < needed) {
            return;
        }
        try {
            NewtonMaximiser small = new NewtonMaximiser(sample.thinned(THINNING), problem, earlier, problem.start());
            small.startFromThinned();
            small.climb(START_TOLERANCE);
            Curvature known = small.objective.curvature(small.point);
            if (known.flat().isEmpty() && advance(Vectors.along(small.point.coefficients(), -1, point.coefficients()))) {
                curvature = new Curvature(known.factor(), List.of(), THINNING);
            }
        } catch (NoSolutionException thinnedOnly) {
            LOG.debug("No start for the {} from a thinned sample: {}", problem.parameter(), thinnedOnly.getMessage());
        }
    }

    private void climb(double tolerance) {
        int flatInARow = 0;
        for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
            LOG.debug("{}: {} rows, iteration {}, gap {}", problem.parameter(), sample.size(), iteration, point.gap());
            if (point.gap() <= tolerance) {
                return;
            }
            boolean fresh = curvature == null;
            if (curvature == null) {
                curvature = objective.curvature(point);
                boolean rises = curvature.flat().stream().anyMatch(direction -> objective.rises(point, direction));
                flatInARow = rises ? flatInARow + 1 : 0;
                if (flatInARow >= MAX_FLAT || (iteration >= 3 && objective.separates(point))) {
                    throw unbounded();
                }
            }
            double before = point.gap();
            boolean moved = advance(curvature.solve(point.gradient()));
            if (fresh && point.gap() > 0.9 * before && point.gap() <= STALLED_TOLERANCE) {
                return;
            }
            if (fresh && !moved) {
                break;
            }
            if (point.gap() > QUICK * before) {
                curvature = null;
            }
        }
        throw flatInARow > 0 || objective.separates(point)
                ? unbounded()
                : problem.failure().because("the solver stopped short, with a relative gap of " + Phrases.number(point.gap()) + culprits());
    }

    /** Moves as far along a direction as raises the objective enough, and returns whether it could. */
    private boolean advance(double[] direction) {
        double gain = Vectors.dot(point.gradient(), direction);
        double rounding = 1e-13 * point.magnitude();
        for (double length = 1; gain > 0 && length > 1e-30; length *= length > 0.1 ? 0.5 : 0.1) {
            Point trial = objective.at(Vectors.along(point.coefficients(), length, direction));
            boolean tooSmallToSee = length * gain <= 10 * rounding;
            boolean better = tooSmallToSee ? trial.gap() < point.gap() : trial.value() >= point.value() + 1e-4 * length * gain;
            if (trial.isFinite() && better) {
                point = trial;
                return true;
            }
            if (tooSmallToSee && length < 0.1) {
                break;
            }
        }
        return false;
    }

    private NoSolutionException unbounded() {
        return problem.failure().because("no solution exists" + culprits());
    }

    /** Names the terms that carry the first gap along the direction in which the search ran off. */
    private String culprits() {
        Design design = problem.parameter().design();
        double[] moved = Vectors.along(point.coefficients(), -1, origin.coefficients());
        double[] shares = new double[moved.length];
        Arrays.setAll(shares, j -> design.terms().get(j).equals(Expr.ONE) ? 0 : Math.abs(moved[j] * origin.gradient()[j]));
        double largest = Arrays.stream(shares).max().orElse(0);
        List<String> names = IntStream.range(0, shares.length)
                .filter(j -> shares[j] > 0.1 * largest)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -shares[j]))
                .limit(4)
                .map(design.names()::get)
                .toList();
        return names.isEmpty() ? "" : (names.size() == 1 ? "; the widest gap is in " : "; the widest gaps are in ") + Phrases.list(names);
    }
}
