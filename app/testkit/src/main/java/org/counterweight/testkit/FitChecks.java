package org.counterweight.testkit;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.core.spi.StandardOptions;

/** The checks that look inside a fit. */
final class FitChecks {
    private static final double STEP = 1e-5;

    private FitChecks() {}

    static void close(String what, double actual, double expected, double tolerance) {
        if (!(Math.abs(actual - expected) <= tolerance)) {
            throw new AssertionError(
                    what + " is " + actual + ", but should be within " + tolerance + " of " + expected);
        }
    }

    static void derivatives(Fit fit, Task task) {
        Solution solution = fit.solution();
        for (Step step : solution.steps()) {
            // A stage keeps its own coefficients, so only the tilt below checks its steps.
            if (!step.parameters().stream().allMatch(solution.coefficients()::has)) {
                continue;
            }
            step.moments().forEach(moment -> derivatives(solution, moment.residual()));
            if (step instanceof Maximisation problem) {
                derivatives(solution, problem.curve());
            }
        }
        task.settings().find(StandardOptions.OBJECTIVE).ifPresent(objective -> objective(objective, task.settings()));
        // Two-step GMM's weighting moves with the rows too, which its variance rightly ignores.
        if (solution.misfits().isEmpty()) {
            Sample sample = solution.sample();
            Expr direction = task.outcome()
                    .standardised()
                    .clamped(-3, 3)
                    .times(task.arms(Input.TREATMENT).map(Arms::sign).orElse(Expr.one()));
            DoubleUnaryOperator tilted = by -> solution.resolvedOn(sample.withWeight(
                            sample.weight().times(direction.times(by).plus(1))))
                    .value(fit.target());
            double claimed =
                    sample.sum(solution.influence(List.of(fit.target())).get(0).times(direction));
            close(
                    "the influence along a tilt of the weights",
                    claimed,
                    (tilted.applyAsDouble(0.002) - tilted.applyAsDouble(-0.002)) / 0.004,
                    0.01 * Math.max(Math.abs(claimed), Math.sqrt(solution.covariance(List.of(fit.target()))[0][0])));
        }
    }

    /** Moves every coefficient of one parameter at a time, and compares each row's change with what the derivatives say. */
    private static void derivatives(Solution solution, Expr formula) {
        Coefficients at = solution.coefficients();
        for (Parameter parameter :
                formula.indices().stream().map(Index::parameter).distinct().toList()) {
            double[] ones =
                    DoubleStream.generate(() -> 1).limit(parameter.size()).toArray();
            Function<Double, Expr> moved = by -> at.with(
                            parameter,
                            Arrays.stream(at.get(parameter))
                                    .map(value -> value + by)
                                    .toArray())
                    .bind(formula);
            Expr numerical = moved.apply(STEP).minus(moved.apply(-STEP)).times(0.5 / STEP);
            Expr exact = at.bind(formula.indices().stream()
                    .filter(index -> index.parameter().equals(parameter))
                    .map(index -> formula.derivative(index)
                            .times(Expr.combination(ones, index.design().terms())))
                    .reduce(Expr.zero(), Expr::plus));
            Sample sample = solution.sample();
            close(
                    "the error in the derivative by the " + parameter,
                    Math.sqrt(sample.sum(exact.minus(numerical).squared())),
                    0,
                    1e-4 * Math.sqrt(sample.sum(exact.squared())) + 1e-8);
        }
    }

    private static void objective(DualObjective objective, Settings settings) {
        Parameter index = Parameter.scalar("index");
        Expr weight = objective.rho(index.index(), settings).derivative(index.index());
        for (double above : new double[] {0.3, 2, 20}) {
            double wanted = Math.max(0, objective.leastWeight(settings)) + above;
            Coefficients at = Coefficients.none().with(index, objective.indexOf(wanted, settings));
            close("the weight at indexOf(" + wanted + ")", at.value(weight), wanted, 1e-6 * wanted);
            close("the sign of rho's curvature", Math.signum(at.value(weight.derivative(index.index()))), -1, 0);
        }
    }

    static void equations(Fit fit, Task task) {
        Solution solution = fit.solution();
        for (Step step : solution.steps()) {
            int equations = step.moments().stream()
                    .mapToInt(moment -> moment.tests().size())
                    .sum();
            if (equations > step.parameters().stream().mapToInt(Parameter::size).sum()) {
                continue;
            }
            for (Moment moment : step.moments()) {
                for (int j = 0; j < moment.tests().size(); j++) {
                    Expr term = solution.bind(moment.residual())
                            .times(moment.tests().terms().get(j));
                    Expr contribution = moment.goal().isPresent()
                            ? term.minus(moment.goal().get().terms().get(j))
                            : term;
                    Sample sample = solution.sample();
                    close(
                            "the equation of " + step.parameters() + " against "
                                    + moment.tests().names().get(j),
                            sample.sum(contribution),
                            0,
                            1e-6 * Math.sqrt(sample.sum(contribution.squared())) + 1e-12);
                }
            }
        }
    }

    /** The influence holds every step's residuals, their derivatives and their terms. */
    static void serialisable(Fit fit) {
        try (ObjectOutputStream out = new ObjectOutputStream(OutputStream.nullOutputStream())) {
            out.writeObject(fit.solution().influence(fit.targets()).toArray());
        } catch (IOException failure) {
            throw new AssertionError(
                    "a formula holds a " + failure.getMessage() + ", which is not Serializable", failure);
        }
    }
}
