package org.counterweight.estimators.dose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Moment;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;

/**
 * The weights of Ai, Linton, Motegi and Zhang: {@code w = exp(c.(g x u))}, under which the dose's powers g are uncorrelated with
 * the covariates' terms u, and both keep their means. With m the estimated means of g, the equations are
 *
 * <pre>sum[(w - 1) u] = 0    sum[w (g - m) u] = 0</pre>
 *
 * @param solution the steps that gave them
 * @param weight w
 */
record StabilisedWeights(Solution solution, Expr weight) {
    private static final Failure FAILURE = new Failure(
                    "The rows cannot be weighted so that the dose is unrelated to the covariates",
                    "The covariates nearly determine the dose, or some level has almost one dose only. Use fewer terms, or the logarithm of a skewed dose.")
            .with(Remedy.of("dose-degree", "1", "balances the dose alone"));

    /** Both designs start with the constant. */
    static StabilisedWeights of(Task task, Design dosePowers, Design covariateTerms) {
        Batch batch = task.sample().batch();
        Batch.Total doseSums = batch.sum(Expr.one(), dosePowers);
        Design terms =
                centred(covariateTerms, batch.sum(Expr.one(), covariateTerms).vector());
        Design powers = centred(dosePowers, doseSums.vector());
        Parameter dual = Parameter.of("weights", terms.times(powers));
        Expr weight = dual.index().exp();

        List<Moment> moments = new ArrayList<>(List.of(new Moment(weight.minus(1), terms)));
        List<Equations> means = new ArrayList<>();
        for (Expr power : powers.slice(1, powers.size()).terms()) {
            Parameter mean = Parameter.scalar("mean of a power of the dose");
            means.add(Equations.mean(mean, power, Expr.one()));
            moments.add(new Moment(weight.times(power.minus(mean.index())), terms));
        }
        Step stacked = Equations.of(List.of(dual), moments)
                .startingAt(Coefficients.none().with(dual, root(task, dual.design())))
                .failingWith(FAILURE);
        return new StabilisedWeights(
                task.solve(means.stream().reduce(Equations::and).orElseThrow(), stacked), weight);
    }

    private static Design centred(Design design, double[] sums) {
        return Design.of(
                design.names(),
                IntStream.range(0, design.size())
                        .mapToObj(
                                j -> j == 0 ? Expr.one() : design.terms().get(j).minus(sums[j] / sums[0]))
                        .toList());
    }

    /** With the means at zero, every product's goal is zero. That problem is concave, so its root is unique and its lack is known. */
    private static double[] root(Task task, Design products) {
        Parameter slopes = Parameter.of("weights", products.slice(1, products.size()));
        Solution solution =
                task.solve(Maximisation.of(slopes, slopes.index().exp().negate(), Expr.zero())
                        .failingWith(FAILURE));
        double mean = task.sample().sum(solution.bind(slopes.index().exp()))
                / (double) task.sample().size();
        if (!(mean > 1e-8)) {
            throw FAILURE.because("no weights come near");
        }
        return DoubleStream.concat(
                        DoubleStream.of(-Math.log(mean)),
                        Arrays.stream(solution.coefficients().get(slopes)))
                .toArray();
    }
}
