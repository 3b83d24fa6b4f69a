package org.counterweight.estimators.dose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.SelfSolving;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * The weights of Ai, Linton, Motegi and Zhang: {@code w = exp(c.(g x u))}, under which the dose's powers g are uncorrelated with the covariates' terms u,
 * and both keep their means. With m the estimated means of g, the equations are
 *
 * <pre>sum[(w - 1) u] = 0    sum[w (g - m) u] = 0</pre>
 *
 * @param solution the steps that gave them
 * @param weight w
 */
record StabilisedWeights(Solution solution, Expr weight) {
    static final Failure FAILURE = new Failure(
                    "The rows cannot be weighted so that the dose is unrelated to the covariates",
                    "The covariates nearly determine the dose, or some level has almost one dose only. Use fewer terms, or the logarithm of a skewed dose.")
            .with(Remedy.of("dose-degree", "1", "balances the dose alone"));

    /** Both designs start with the constant. */
    static StabilisedWeights of(Task task, Design powers, Design terms) {
        Parameter dual = Parameter.of("weights", terms.times(powers));
        Expr weight = dual.index().exp();
        List<Moment> moments = new ArrayList<>(List.of(new Moment(weight.minus(1), terms)));
        List<Equations> means = new ArrayList<>();
        for (Expr power : powers.slice(1, powers.size()).terms()) {
            Parameter mean = Parameter.scalar("mean of a power of the dose");
            means.add(Equations.mean(mean, power, Expr.one()));
            moments.add(new Moment(weight.times(power.minus(mean.index())), terms));
        }
        Step stacked = SelfSolving.of(
                List.of(dual),
                earlier -> new SelfSolving.Root(
                        root(earlier, dual, powers, terms), () -> Equations.of(List.of(dual), moments)));
        Solution solution = task.solve(means.stream().reduce(Equations::and).orElseThrow(), stacked);
        return new StabilisedWeights(solution, weight);
    }

    /** Returns the share of the rows' effective size that is left. The weights keep their total. */
    double keptSize() {
        Sample sample = solution.sample();
        Batch batch = sample.batch();
        Batch.Total before = batch.sum(sample.weight());
        Batch.Total after = batch.sum(solution.bind(weight).squared().times(sample.weight()));
        return before.scalar() / after.scalar();
    }

    /** Least squares gives weights, of any sign, with the sums that are wanted. Matching those is a concave problem, so its root is unique and its lack is known. */
    private static Coefficients root(Solution earlier, Parameter dual, Design powers, Design terms) {
        Design products = dual.design();
        Batch batch = earlier.sample().batch();
        Batch.Total ofPowers = batch.sum(Expr.one(), powers);
        Batch.Total gram = batch.crossProduct(products, Expr.one(), products);
        double[] ofTerms = batch.sum(Expr.one(), terms).vector();
        double[] goal = Arrays.stream(ofPowers.vector())
                .flatMap(power -> Arrays.stream(ofTerms).map(term -> term * power / ofTerms[0]))
                .toArray();
        OrderedCholesky factor = OrderedCholesky.of(gram.sums(), 1e-11);
        if (factor.rank() < products.size()) {
            throw FAILURE.because("the data do not determine the weight of "
                    + Phrases.list(products.select(j -> !factor.keeps(j)).names()));
        }
        Expr signed = products.combination(factor.solve(goal));
        return earlier.then(Maximisation.of(dual, dual.index().exp().negate(), signed.negate())
                        .failingWith(FAILURE))
                .coefficients();
    }
}
