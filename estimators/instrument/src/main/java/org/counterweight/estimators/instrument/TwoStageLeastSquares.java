package org.counterweight.estimators.instrument;

import java.util.List;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Label;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.FirstStage;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Slopes;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.StandardOptions;

/** The treatment's coefficient b in {@code sum[(Y - a.u - b D) (u, Z)] = 0}. */
public final class TwoStageLeastSquares implements MomentModel {
    @Override
    public String id() {
        return "2sls";
    }

    @Override
    public String summary() {
        return "Two-stage least squares; it is the ATE and the LATE if the effect is constant.";
    }

    @Override
    public List<Estimand> estimands() {
        return List.of(Estimand.ATE, Estimand.LATE);
    }

    @Override
    public List<Input> inputs() {
        return InstrumentModel.INPUTS;
    }

    @Override
    public List<Option<?>> options() {
        return StandardOptions.TERMS;
    }

    @Override
    public Fit fit(Task task) {
        Terms terms = task.terms();
        Expr treatment = task.treatment().indicator();
        Design instruments = terms.design()
                .with(task.instrument().column(), task.instrument().indicator());
        Failure failure = FirstStage.irrelevant(task);

        Parameter first = Parameter.of("first stage", instruments);
        Solution uptake = task.solve(
                Equations.of(first, treatment.minus(first.index()), instruments).failingWith(failure));
        FirstStage firstStage = FirstStage.of(uptake, first.coefficient(terms.size()));
        firstStage.requireNonZero(task);

        Parameter second = Parameter.of(
                "second stage", terms.design().with(task.treatment().column(), treatment));
        Solution solution =
                uptake.then(Equations.of(second, task.outcome().centred().minus(second.index()), instruments)
                        .failingWith(failure));
        Expr effect = second.coefficient(terms.size());
        Expr moved = first.coefficient(terms.size());
        Fit fit = Fit.of(solution, effect)
                .withTerms("covariates", terms)
                .withTargets(List.of(
                        new Target(Contrasts.GROUP, Contrasts.FIRST_STAGE, Scale.DIFFERENCE, moved),
                        new Target(Contrasts.GROUP, Contrasts.REDUCED_FORM, Scale.DIFFERENCE, effect.times(moved))))
                .withTargets(Slopes.of(
                        new Label("coefficients", "Change in the outcome per unit, at the means"),
                        task,
                        Slopes.leading(second, terms.size())));
        return firstStage
                .addTo(
                        new Uptake(task, terms.design())
                                .reversal()
                                .map(fit::withWarning)
                                .orElse(fit),
                        task)
                .withRatio(() -> new Fit.Ratio(solution, effect.times(moved), moved));
    }
}
