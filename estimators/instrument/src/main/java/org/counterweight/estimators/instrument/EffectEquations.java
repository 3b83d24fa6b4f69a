package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.counterweight.algebra.LinearSystem;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.FirstStage;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * The balanced form's linear equations for a baseline b and an effect a. With {@code e = Y - b.u1 - D a.u3}, the signed
 * weights k and fitted compliance d:
 *
 * <pre>sum[e u1] = 0      sum[e k d u3] = 0</pre>
 *
 * @param step the equations
 * @param baseline b
 * @param effect a
 * @param lever the product k d
 */
record EffectEquations(Equations step, Parameter baseline, Parameter effect, Expr lever) {
    private static final double DEPENDENT = 1e-9;
    private static final int THINNING = 32;
    private static final int THINNED_ROWS_PER_TERM = 32;

    static final Failure FAILURE = new Failure(
                    "The instrument cannot identify how the effect varies", "Fewer covariates may help.")
            .with(
                    InstrumentCalibration.LATE,
                    Remedy.of("effect-degree", "0", "takes the effect as constant"),
                    TwoStageLeastSquares.INSTEAD);

    static EffectEquations of(Task task, Design baselineTerms, Design effectTerms, Expr lever) {
        Parameter baseline = Parameter.of("baseline", baselineTerms);
        Parameter effect = Parameter.of("effect", effectTerms);
        // This is -e, whose slope in b is 1, so that the sample's own Gram matrix serves in the Jacobian.
        Expr residual = baseline.index()
                .plus(effect.index().times(Exposure.of(task).value()))
                .minus(task.outcome().centred());
        Equations step = Equations.of(
                        List.of(baseline, effect),
                        List.of(new Moment(residual, baselineTerms), new Moment(residual.times(lever), effectTerms)))
                .failingWith(FAILURE);
        return new EffectEquations(step, baseline, effect, lever);
    }

    /**
     * Returns the terms on which an effect can be seen. A term that does not vary among the treated, the untreated or the
     * rows that the instrument moves has none, as for a rare level at which nobody is treated.
     */
    static Design identified(Task task, Sample sample, Design terms, Expr compliance) {
        // What varies in some of the rows varies in all, which spares a large sample these sums.
        if (sample.thinnedAtMost(THINNING, (long) THINNED_ROWS_PER_TERM * terms.size())
                .filter(some -> varying(task, some, terms, compliance).equals(terms))
                .isPresent()) {
            return terms;
        }
        Design kept = varying(task, sample, terms, compliance);
        if (kept.size() == 0) {
            throw FirstStage.irrelevant(task).because("its effect on the treatment is zero");
        }
        return kept;
    }

    private static Design varying(Task task, Sample sample, Design terms, Expr compliance) {
        Batch batch = sample.batch();
        Exposure exposure = Exposure.of(task);
        Batch.Total moved = batch.crossProduct(terms, compliance.squared(), terms);
        // An amount's effect on a term is seen if its product with the term is not among the terms themselves.
        Design products = terms.with(terms.map(exposure.value()::times));
        List<Batch.Total> grams = exposure.isAmount()
                ? List.of(moved, batch.crossProduct(products, Expr.one(), products))
                : List.of(
                        moved,
                        batch.crossProduct(terms, exposure.value(), terms),
                        batch.crossProduct(terms, exposure.value().complement(), terms));
        boolean moves = moved.scalar() > 1e-16 * exposure.unit() * exposure.unit() * (double) sample.size();
        List<IntPredicate> seen = grams.stream()
                .map(Batch.Total::sums)
                .<IntPredicate>map(gram -> {
                    OrderedCholesky factor = OrderedCholesky.of(gram, DEPENDENT);
                    return j -> factor.keeps(gram.height() - terms.size() + j);
                })
                .toList();
        return terms.select(j -> moves && seen.stream().allMatch(test -> test.test(j)));
    }

    /** Returns the q for which the ATE is {@code sum[s q Y]}. They solve {@code sum[s q u1] = 0} and {@code sum[s q D u3] = mean[u3]}. */
    Expr rowWeights(Solution solution) {
        double[] sums =
                solution.sample().batch().sum(Expr.one(), effect.design()).vector();
        RealVector goal = new ArrayRealVector(baseline.size()).append(new ArrayRealVector(sums).mapDivide(sums[0]));
        double[] multipliers = solver(solution.slopes(step)).solveTransposed(goal.toArray());
        return Expr.combination(
                        Arrays.copyOf(multipliers, baseline.size()),
                        baseline.design().terms())
                .plus(solution.bind(lever)
                        .times(Expr.combination(
                                Arrays.copyOfRange(multipliers, baseline.size(), multipliers.length),
                                effect.design().terms())));
    }

    /** Factors a Jacobian that the solver has already found to be regular. */
    static LinearSystem solver(Matrix jacobian) {
        return LinearSystem.of(jacobian, Double.MIN_NORMAL).orElseThrow();
    }
}
