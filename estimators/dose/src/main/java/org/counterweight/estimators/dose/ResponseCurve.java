package org.counterweight.estimators.dose;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;

/**
 * The mean outcome if everyone had one dose, as a polynomial in the standardised dose.
 *
 * @param coefficients those of its powers from 0 on, for the centred outcome
 * @param weight each row's, unless none could be found
 * @param doubt says what the weights leave to a regression, if they leave anything
 */
record ResponseCurve(Solution solution, List<Expr> coefficients, Optional<Expr> weight, Optional<Warning> doubt) {

    /** Weights on all the found terms must keep this share of the effective size. With less, a few rows carry them and the sandwich is too small. */
    private static final double KEPT = 0.6;

    /** The terms must leave this share of the dose's variance, or the curve would be nothing but the regression's form. */
    private static final double FREE = 0.01;

    /** Returns least squares on the powers alone, under weights that make the dose unrelated to all the terms. */
    static ResponseCurve weighted(Task task, Design powers, StabilisedWeights weights) {
        Parameter curve = Parameter.of("curve", powers);
        return new ResponseCurve(
                weights.solution()
                        .then(Equations.of(
                                curve,
                                task.outcome().centred().minus(curve.index()).times(weights.weight()),
                                powers)),
                IntStream.range(0, powers.size()).mapToObj(curve::coefficient).toList(),
                Optional.of(weights.weight()),
                Optional.empty());
    }

    /** Balances all the found terms if that is cheap, and else two indices of them or nothing. A regression then carries the rest. */
    static ResponseCurve found(Task task, Design powers, Design terms, Design modifiers) {
        // Where the weights are all that is wanted, no regression can make up for them.
        Optional<StabilisedWeights> exact = task.standIns().isEmpty()
                ? cheap(task, powers, terms)
                : Optional.of(StabilisedWeights.of(task, powers, terms));
        if (exact.isPresent()) {
            // Under these weights the regression on every product changes no number, and it gives each row's leverage.
            return regressed(task, powers, power -> terms, exact, Optional.empty());
        }
        Optional<StabilisedWeights> indexed = cheap(task, powers, indices(task, powers, terms));
        return regressed(
                task,
                powers,
                power -> power == 0 ? terms : power == 1 ? Design.CONSTANT.with(modifiers) : Design.CONSTANT,
                indexed,
                Optional.of(
                        new Warning(
                                "inexact-balance",
                                "Weights that make the dose unrelated to all " + terms.size()
                                        + " terms are out of reach, or would leave too few effective rows. "
                                        + (indexed.isPresent()
                                                ? "The weights do so for two indices of those terms instead, the expected dose and outcome, and a weighted regression carries the rest."
                                                : "So are weights for two indices of them, and a regression on the terms takes the place of weights.")
                                        + " The curve leans on that regression at doses which some kinds of row seldom have.")));
    }

    private static Optional<StabilisedWeights> cheap(Task task, Design powers, Design terms) {
        try {
            return Optional.of(StabilisedWeights.of(task, powers, terms)).filter(weights -> weights.keptSize() >= KEPT);
        } catch (NoSolutionException none) {
            return Optional.empty();
        }
    }

    /** Returns the constant and the terms' part in least squares of the dose and, given the dose, of the outcome. */
    private static Design indices(Task task, Design powers, Design terms) {
        Design all = terms.with(powers.slice(1, powers.size()))
                .with("outcome", task.outcome().standardised());
        OrderedCholesky factor = task.sample().gram(all, Expr.one(), 1e-10);
        IntFunction<Expr> index =
                column -> terms.combination(Arrays.copyOf(factor.remainderCoefficients(column), terms.size()))
                        .remembered();
        return task.sieve()
                .independent(
                        "",
                        Design.CONSTANT
                                .with("the expected dose", index.apply(terms.size()))
                                .with("the expected outcome", index.apply(all.size() - 1)))
                .design();
    }

    /**
     * Regresses the outcome on each power of the dose times some terms, and averages each power's coefficient over the rows' covariates.
     *
     * @param multipliers each power's terms, which start with the constant
     */
    private static ResponseCurve regressed(
            Task task,
            Design powers,
            IntFunction<Design> multipliers,
            Optional<StabilisedWeights> weights,
            Optional<Warning> doubt) {
        Function<IntFunction<Expr>, Design> products = factor -> IntStream.range(0, powers.size())
                .mapToObj(power -> multipliers.apply(power).map(factor.apply(power)::times))
                .reduce(Design::with)
                .orElseThrow();
        Design all = products.apply(powers.terms()::get);
        OrderedCholesky factor = task.sample().gram(all, Expr.one(), 1e-9);
        if (factor.remainder(multipliers.apply(0).size())
                < FREE * (double) task.sample().size()) {
            throw StabilisedWeights.FAILURE.because(
                    "they explain over " + Phrases.percent(1 - FREE) + " of its variance");
        }
        Parameter regression = Parameter.of("regression for the curve", all.select(factor::keeps));
        List<Parameter> means = powers.names().stream()
                .map(name -> Parameter.scalar("curve's coefficient of " + name))
                .toList();
        Solution solution = weights.map(StabilisedWeights::solution)
                .orElseGet(task::solve)
                .then(
                        Equations.regression(
                                regression,
                                task.outcome().centred(),
                                weights.map(StabilisedWeights::weight).orElse(Expr.one())),
                        IntStream.range(0, means.size())
                                .mapToObj(own -> Equations.mean(
                                        means.get(own),
                                        regression.index(
                                                products.apply(power -> power == own ? Expr.one() : Expr.zero())
                                                        .select(factor::keeps)),
                                        Expr.one()))
                                .reduce(Equations::and)
                                .orElseThrow());
        return new ResponseCurve(
                solution,
                means.stream().<Expr>map(Parameter::index).toList(),
                weights.map(StabilisedWeights::weight),
                doubt);
    }

    /** Returns the centred outcome's mean at a standardised dose. */
    Expr at(double dose) {
        return IntStream.range(0, coefficients.size())
                .mapToObj(power -> coefficients.get(power).times(Math.pow(dose, power)))
                .reduce(Expr.zero(), Expr::plus);
    }

    /** Returns the slope at each row's own dose, per standard deviation. */
    Expr slope(Design powers) {
        return IntStream.range(1, coefficients.size())
                .mapToObj(power -> coefficients
                        .get(power)
                        .times(powers.terms().get(power - 1))
                        .times(power))
                .reduce(Expr.zero(), Expr::plus);
    }
}
