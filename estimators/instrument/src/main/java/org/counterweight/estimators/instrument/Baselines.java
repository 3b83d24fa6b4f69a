package org.counterweight.estimators.instrument;

import java.util.List;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Summary;

/**
 * Wang and Tchetgen Tchetgen's likelihoods: for D given (Z, X) with risk difference d, then for Y with risk difference
 * {@code e d}. Each has a log odds product linear in its terms. An unbounded outcome takes least squares instead.
 *
 * @param compliance the coefficients of d
 * @param effect the coefficients of e
 * @param treatment the chance of treatment with the instrument off
 * @param outcome the mean outcome with the instrument off
 */
record Baselines(Parameter compliance, Parameter effect, Expr treatment, Expr outcome) {
    static Baselines fit(ParametricSteps steps) {
        Task task = steps.task();
        Expr z = task.instrument().indicator();
        Parameter compliance = steps.parameter(WorkingModel.COMPLIANCE);
        Expr treatment = fitTreatment(steps, compliance);

        Parameter effect = steps.parameter(WorkingModel.EFFECT);
        Parameter baseline = steps.parameter(WorkingModel.OUTCOME_BASELINE);
        Expr intent = steps.effect(effect).times(compliance.index().tanh());
        Expr outcome = steps.isBounded()
                ? risk(intent, baseline.index().exp())
                : baseline.index().plus(task.outcome().summary().mean());
        Expr mean = outcome.plus(z.times(intent));
        Expr y = task.outcome().value();
        steps.solve(Equations.score(
                        List.of(effect, baseline),
                        steps.isBounded()
                                ? logLikelihood(y, mean)
                                : y.minus(mean).squared())
                .failingWith(failure("outcome")));
        return new Baselines(compliance, effect, treatment, outcome);
    }

    /** Where one arm of the instrument has no choice, as under one-sided noncompliance, that fixes the baseline. */
    private static Expr fitTreatment(ParametricSteps steps, Parameter compliance) {
        Task task = steps.task();
        Expr z = task.instrument().indicator();
        Expr treated = task.treatment().indicator();
        Expr d = compliance.index().tanh();
        Summary off =
                task.sample().where(z.complement()).summarise(List.of(treated)).get(0);
        Summary on = task.sample().where(z).summarise(List.of(treated)).get(0);
        if (off.isConstant() || on.isConstant()) {
            Expr baseline =
                    off.isConstant() ? Expr.constant(off.min()) : d.negate().plus(on.min());
            double[] start = new double[compliance.size()];
            start[0] = Math.max(-0.9, Math.min(0.9, on.mean() - off.mean()));
            Expr likelihood =
                    logLikelihood(treated, baseline.plus(z.times(d))).when(off.isConstant() ? z : z.complement());
            steps.solve(Equations.score(List.of(compliance), likelihood)
                    .startingAt(Coefficients.none().with(compliance, start))
                    .failingWith(failure("treatment")));
            return baseline;
        }
        Parameter oddsProduct = steps.parameter(WorkingModel.TREATMENT_BASELINE);
        Expr baseline = risk(d, oddsProduct.index().exp());
        steps.solve(Equations.score(List.of(compliance, oddsProduct), logLikelihood(treated, baseline.plus(z.times(d))))
                .failingWith(failure("treatment")));
        return baseline;
    }

    /** Returns {@code 2o(1-m) / (B + sqrt(B^2 + 4o(1-m)(1-o)))} with {@code B = o(2-m) + m}. */
    private static Expr risk(Expr difference, Expr oddsProduct) {
        Expr c = oddsProduct.times(difference.complement());
        Expr b = c.plus(oddsProduct).plus(difference);
        return c.times(2)
                .dividedBy(b.plus(b.squared()
                        .plus(c.times(oddsProduct.complement()).times(4))
                        .sqrt()));
    }

    /** The roots make the score undefined, and so unacceptable, wherever the risk is not between 0 and 1. */
    private static Expr logLikelihood(Expr response, Expr risk) {
        return response.times(risk.sqrt().log())
                .plus(response.complement().times(risk.complement().sqrt().log()))
                .times(2);
    }

    private static Failure failure(String response) {
        return new Failure("The " + response + "'s likelihood has no maximum", "Fewer covariates may help.")
                .asExtremeOf("weak-compliance");
    }

    /** Solves {@code sum[(D - Z d - p0D) k u] = 0}. */
    Compliance robustCompliance(ParametricSteps steps) {
        Task task = steps.task();
        Parameter robust = steps.parameter(WorkingModel.COMPLIANCE);
        Expr residual = task.treatment()
                .indicator()
                .minus(task.instrument().indicator().times(robust.index().tanh()))
                .minus(treatment)
                .times(steps.contrast());
        steps.solveNearly(Equations.of(robust, residual, robust.design()).startingAt(copy(steps, compliance, robust)));
        return Compliance.of(steps.solution(), robust);
    }

    /** Returns {@code r = (Y - p0Y - (D - p0D) e) k}. */
    Expr residual(ParametricSteps steps, Parameter robustEffect) {
        Task task = steps.task();
        return task.outcome()
                .value()
                .minus(outcome)
                .minus(task.treatment().indicator().minus(treatment).times(steps.effect(robustEffect)))
                .times(steps.contrast());
    }

    static Coefficients copy(ParametricSteps steps, Parameter solved, Parameter unsolved) {
        return Coefficients.none()
                .with(unsolved, steps.solution().coefficients().get(solved));
    }
}
