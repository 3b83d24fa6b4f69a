package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.counterweight.core.Input;
import org.counterweight.core.Label;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.FirstStage;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;

/**
 * The instruments of two-stage least squares, without those that the controls and the earlier ones determine.
 *
 * @param withControls the controls, and then the instruments
 * @param units each instrument's standard deviation, or 1 if it was not standardised
 * @param partial the instruments' Gram matrix after the controls are taken out, in their own units
 * @param lastResidual what the terms before it leave of the last instrument
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Instruments(
        Design withControls, List<Double> units, double[][] partial, List<String> aliased, Expr lastResidual) {
    static Instruments of(Task task, Design controls) {
        Optional<Arms> arms = task.arms(Input.INSTRUMENT);
        List<Covariate> columns = arms.isPresent() ? List.of() : task.columns(Input.INSTRUMENT);
        Design all = arms.map(split -> controls.with(split.column(), split.indicator()))
                .orElseGet(() -> controls.with(Covariate.design(columns)));
        OrderedCholesky factor = task.sample().gram(all, Expr.one(), 1e-10);
        int first = controls.size();
        int[] kept = IntStream.range(first, all.size()).filter(factor::keeps).toArray();
        if (kept.length == 0) {
            throw FirstStage.irrelevant(task).because("the covariates determine it");
        }
        List<Double> units = Arrays.stream(kept)
                .mapToObj(j ->
                        arms.isPresent() ? 1 : columns.get(j - first).summary().deviation())
                .toList();
        double[][] partial = new double[kept.length][kept.length];
        for (int column : kept) {
            double[] root = factor.column(column);
            for (int j = 0; j < kept.length; j++) {
                for (int k = 0; k < kept.length; k++) {
                    partial[j][k] += root[kept[j]] * root[kept[k]] * units.get(j) * units.get(k);
                }
            }
        }
        return new Instruments(
                all.select(j -> j < first || factor.keeps(j)),
                units,
                partial,
                IntStream.range(first, all.size())
                        .filter(j -> !factor.keeps(j))
                        .mapToObj(all.names()::get)
                        .toList(),
                Expr.combination(factor.remainderCoefficients(kept[kept.length - 1]), all.terms()));
    }

    private int first() {
        return withControls.size() - units.size();
    }

    /** Returns each instrument's coefficient in a regression on all these terms, in its own units. */
    List<Expr> coefficients(Parameter regression) {
        return IntStream.range(0, units.size())
                .mapToObj(j -> regression.coefficient(first() + j).times(1 / units.get(j)))
                .toList();
    }

    /** Returns the sum of squares that the instruments explain with these coefficients. */
    double explained(double[] slopes) {
        return contracted((j, k) -> slopes[j] * slopes[k]);
    }

    /** Returns Montiel Olea and Pflueger's {@code p'Qp / trace(VQ)}, which with one instrument is its squared t statistic. */
    double effectiveF(double[] slopes, double[][] covariance) {
        return explained(slopes) / contracted((j, k) -> covariance[j][k]);
    }

    private double contracted(ToDoubleBiFunction<Integer, Integer> other) {
        return IntStream.range(0, partial.length)
                .mapToDouble(j -> IntStream.range(0, partial.length)
                        .mapToDouble(k -> partial[j][k] * other.applyAsDouble(j, k))
                        .sum())
                .sum();
    }

    /** Returns the fit with each instrument's first stage and reduced form. */
    Fit describe(Fit fit, List<Expr> firstStage, List<Expr> reducedForm) {
        Design own = withControls.slice(first(), withControls.size());
        Fit named = own.size() == 1 && aliased.isEmpty()
                ? fit
                : fit.withTerms("instrument", new Terms("as given", own, aliased));
        if (own.size() == 1) {
            return named.withTargets(TargetSet.table(
                    new Target(Contrasts.GROUP, Contrasts.FIRST_STAGE, Scale.DIFFERENCE, firstStage.get(0)),
                    new Target(Contrasts.GROUP, Contrasts.REDUCED_FORM, Scale.DIFFERENCE, reducedForm.get(0))));
        }
        BiFunction<Label, List<Expr>, List<Target>> targets = (group, slopes) -> IntStream.range(0, own.size())
                .mapToObj(j -> new Target(group, Label.of(own.names().get(j)), Scale.DIFFERENCE, slopes.get(j)))
                .toList();
        return named.withTargets(TargetSet.table(targets.apply(Contrasts.FIRST_STAGE, firstStage)))
                .withTargets(TargetSet.table(targets.apply(Contrasts.REDUCED_FORM, reducedForm)));
    }
}
