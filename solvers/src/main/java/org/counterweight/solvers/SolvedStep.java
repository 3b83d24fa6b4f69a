package org.counterweight.solvers;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.counterweight.algebra.LinearSystem;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.internal.Omission;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution.Misfit;
import org.counterweight.core.model.Step;
import org.counterweight.core.rows.Batch;
import org.jspecify.annotations.Nullable;

/** One step at its solution, with the Jacobian that is computed when it is first needed. */
final class SolvedStep {
    private Step step;
    private final Layout layout;
    private final Supplier<MomentSystem> equations;
    private @Nullable MomentSystem system;
    private final Coefficients coefficients;
    private Inverter inverter;
    private @Nullable Coefficients firstStep;
    private Function<Matrix, Optional<Misfit>> misfit = jacobian -> Optional.empty();
    private Map<Parameter, Matrix> constantBlocks = Map.of();
    private volatile @Nullable Linearised linearised;
    private @Nullable OrderedCholesky factor;
    private Stepper stepper =
            (jacobian, sums) -> LinearSystem.of(jacobian, 1e-12).map(system -> system.solve(sums));
    /** How far this step's coefficients, and all earlier ones, fall without each group of an omission. */
    private final Map<Omission, List<Coefficients>> falls = new ConcurrentHashMap<>();

    /** Returns the change in a step's coefficients that raises its equations by some sums, unless the Jacobian is singular. */
    @FunctionalInterface
    interface Stepper {
        Optional<double[]> solve(Matrix jacobian, double[] sums);
    }

    /** Given the Jacobian by a step's own parameters, returns what turns a gradient into multipliers of its equations. */
    @FunctionalInterface
    interface Inverter {
        UnaryOperator<double[]> invert(Matrix jacobian);
    }

    private record Linearised(Map<Parameter, Matrix> blocks, UnaryOperator<double[]> multipliers) {}

    SolvedStep(Step step, Coefficients coefficients, Inverter inverter) {
        this(step, new Layout(step.parameters()), () -> MomentSystem.of(step.moments()), coefficients, inverter);
    }

    /** The layout and system are those that the solution solves exactly, where they are not the step's own. */
    SolvedStep(
            Step step, Layout layout, Supplier<MomentSystem> equations, Coefficients coefficients, Inverter inverter) {
        this.step = step;
        this.layout = layout;
        this.equations = equations;
        this.coefficients = coefficients;
        this.inverter = inverter;
    }

    /** Notes the step that stated these equations. */
    SolvedStep standingFor(Step author) {
        step = author;
        return this;
    }

    /** Notes the first-step coefficients of two-step GMM, whose variance uses the residuals there. */
    SolvedStep after(Coefficients first) {
        firstStep = first;
        return this;
    }

    /** Notes how to step where there are more equations than coefficients. */
    SolvedStep stepping(Stepper how) {
        stepper = how;
        return this;
    }

    /** Notes how to measure, given the step's own Jacobian, what the equations leave unsolved. */
    SolvedStep leaving(Function<Matrix, Optional<Misfit>> measure) {
        misfit = measure;
        return this;
    }

    Optional<Misfit> misfit() {
        return misfit.apply(ownJacobian());
    }

    /** Notes blocks of the Jacobian that the solver computed and that hold at the solution too. */
    SolvedStep knowing(Map<Parameter, Matrix> blocks) {
        constantBlocks = blocks;
        return this;
    }

    /** Returns its equations. Those of a step that solved itself may take passes of their own. */
    synchronized MomentSystem system() {
        if (system == null) {
            system = equations.get();
        }
        return system;
    }

    Step step() {
        return step;
    }

    /** Returns the values of this and all earlier steps' parameters. */
    Coefficients coefficients() {
        return coefficients;
    }

    /** Adds the Jacobian to a batch unless it is known, and returns what stores it once all requests are in. */
    Runnable requestJacobian(Batch batch, Coefficients at) {
        if (linearised != null) {
            return () -> {};
        }
        Supplier<Map<Parameter, Matrix>> request =
                system().jacobian(batch, at, parameter -> !constantBlocks.containsKey(parameter));
        return () -> {
            Map<Parameter, Matrix> blocks = new LinkedHashMap<>(request.get());
            blocks.putAll(constantBlocks);
            linearised = new Linearised(blocks, inverter.invert(layout.join(blocks, system().size())));
        };
    }

    /** Returns the factored curvature of a concave step, once its Jacobian has been computed. */
    OrderedCholesky negatedJacobianFactor() {
        return Objects.requireNonNull(factor);
    }

    /** Returns a concave step, whose check is shown the factored curvature. */
    static SolvedStep concave(Maximisation step, Coefficients coefficients, Consumer<OrderedCholesky> check) {
        SolvedStep solved = new SolvedStep(step, coefficients, jacobian -> UnaryOperator.identity());
        solved.inverter = jacobian -> {
            OrderedCholesky factor = OrderedCholesky.of(jacobian.times(-1), ConcaveObjective.FLAT);
            check.accept(factor);
            solved.factor = factor;
            return gradient ->
                    Arrays.stream(factor.solve(gradient)).map(entry -> -entry).toArray();
        };
        return solved.stepping(
                (jacobian, sums) -> Optional.of(OrderedCholesky.of(jacobian.times(-1), ConcaveObjective.FLAT)
                        .solve(Vectors.along(new double[sums.length], -1, sums))));
    }

    Matrix ownJacobian() {
        return layout.join(Objects.requireNonNull(linearised).blocks, system().size());
    }

    /** Returns this step's share of a target's negated influence, and updates the gradient by earlier parameters. */
    Expr propagate(Map<Parameter, RealVector> gradient) {
        if (step.parameters().stream().noneMatch(gradient::containsKey)) {
            return Expr.zero();
        }
        Linearised known = Objects.requireNonNull(linearised);
        double[] multipliers = known.multipliers.apply(layout.join(gradient));
        known.blocks.forEach((parameter, block) -> {
            if (!layout.contains(parameter)) {
                RealVector passedOn = new ArrayRealVector(block.preMultiply(multipliers), false);
                gradient.merge(parameter, passedOn.mapMultiplyToSelf(-1), RealVector::add);
            }
        });
        Expr share = system().combination(multipliers);
        return firstStep == null ? share : firstStep.bind(share);
    }

    /**
     * Asks a batch for what the groups of an omission need, unless that is known. It returns what adds this step's coefficients to those that are
     * known to fall without each group.
     */
    UnaryOperator<List<Coefficients>> requestFalls(Batch batch, Omission omission, Coefficients at) {
        List<Coefficients> known = falls.get(omission);
        if (known != null) {
            return earlier -> known;
        }
        OmittedStep omitted =
                new OmittedStep(system(), layout, Objects.requireNonNull(linearised).blocks, stepper, omission);
        UnaryOperator<List<Coefficients>> request = omitted.request(batch, at, firstStep == null ? at : firstStep);
        return earlier -> falls.computeIfAbsent(omission, same -> request.apply(earlier));
    }
}
