package org.counterweight.estimators.instrument;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.rows.Sample;
import org.jspecify.annotations.Nullable;

/** Fitted compliance {@code d(X) = tanh(c.u)}: the instrument's effect on the chance of treatment, given covariates. */
final class Compliance {
    /** Beyond this index, compliance is within 1e-4 of 1 or -1, and its standard error says nothing about zero. */
    private static final double SATURATED = 5;

    private final Solution solution;
    private final Parameter coefficients;
    private final Expr value;
    private @Nullable List<Expr> influence;
    private final Map<Boolean, Long> weakRows = new HashMap<>();

    private Compliance(Solution solution, Parameter coefficients) {
        this.solution = solution;
        this.coefficients = coefficients;
        this.value = coefficients.index().tanh();
    }

    /** Solves {@code sum[(response - d) u] = 0}, which maximises {@code sum[response c.u - log cosh(c.u)]}. */
    static Compliance fit(Solution earlier, Expr response, Design design) {
        Parameter coefficients = Parameter.of("compliance", design);
        Expr index = coefficients.index();
        Expr negatedLogCosh = index.minus(index.times(2).softplus());
        Failure failure = new Failure(
                "Compliance cannot be fitted between -1 and 1",
                "Try --estimand late, a lower --compliance-degree, or fewer covariates.");
        Step step = Maximisation.of(coefficients, negatedLogCosh, response.negate())
                .allowingLimit()
                .failingWith(failure);
        return new Compliance(earlier.then(step), coefficients);
    }

    Solution solution() {
        return solution;
    }

    Expr value() {
        return value;
    }

    /** Counts the rows whose index is within two of its standard errors of zero. */
    long weakRows() {
        return weakRows(solution.sample());
    }

    /** The same, with the errors of independent rows, so that clusters never change which model is chosen. */
    long weakRowsIgnoringClusters() {
        return weakRows(solution.sample().withoutClusters());
    }

    private long weakRows(Sample sample) {
        return weakRows.computeIfAbsent(sample.cluster().isPresent(), clustered -> {
            Expr squared = solution.bind(coefficients.index()).squared();
            Expr clear = squared.exceeds(variance(sample).times(4))
                    .plus(squared.exceeds(Expr.constant(SATURATED * SATURATED)));
            return Math.round(sample.withWeight(Expr.one()).sum(clear.is(0)));
        });
    }

    /** Returns {@code u' V u} as a sum of squares, where V is the stacked covariance of the coefficients. */
    private Expr variance(Sample sample) {
        int size = coefficients.size();
        if (influence == null) {
            influence = solution.influence(
                    IntStream.range(0, size).mapToObj(coefficients::coefficient).toList());
        }
        OrderedCholesky root = OrderedCholesky.of(sample.covariance(influence), 1e-13);
        List<Expr> squares = IntStream.range(0, size)
                .mapToObj(k -> Expr.combination(
                                root.column(k), coefficients.design().terms())
                        .squared())
                .toList();
        return Expr.combination(DoubleStream.generate(() -> 1).limit(size).toArray(), squares);
    }

    /** Returns the fit with the range of compliance reported, and a warning if it cannot be told from zero. */
    Fit addTo(Fit fit) {
        Fit reported = fit.withFitted("compliance", value);
        if (weakRows() == 0) {
            return reported;
        }
        return reported.withWarning(new Warning(
                "weak-compliance",
                "Fitted compliance is within two standard errors of zero in " + Phrases.count(weakRows()) + " of "
                        + Phrases.count(solution.sample().size(), "row") + ". The ATE divides by it, so neither the"
                        + " estimate nor its interval can be trusted. Try --estimand late, which divides only by"
                        + " average compliance."));
    }
}
