package org.counterweight.estimators.unconfounded;

import java.util.List;
import org.counterweight.core.Assumption;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Slopes;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** The treatment's coefficient in least squares of the outcome on the terms and the treatment. */
public final class Regression extends Estimator {
    public Regression() {
        super(Declaration.of(
                        "regression",
                        "The treatment's coefficient in least squares; it is the ATE if the effect is constant.",
                        Assumption.UNCONFOUNDED)
                .taking(StandardOptions.TERMS));
    }

    @Override
    public Fit fit(Task task) {
        Terms terms = task.terms();
        Design design =
                terms.design().with(task.treatment().column(), task.treatment().indicator());
        Parameter coefficients = Parameter.of("regression", design);
        Failure failure = new Failure(
                "The treatment " + Phrases.quote(task.treatment().column())
                        + " cannot be told apart from the covariates",
                "Leave out the covariates that determine it.");
        Solution solution =
                task.solve(Equations.of(coefficients, task.outcome().centred().minus(coefficients.index()), design)
                        .failingWith(failure));
        return Fit.of(solution, coefficients.coefficient(terms.size()))
                .withTerms("covariates", terms)
                .withTargets(TargetSet.table(Slopes.of(
                        new Label("coefficients", "Change in the outcome per unit, at the means"),
                        task,
                        Slopes.leading(coefficients, terms.size()))))
                .withOutcomeModel(() -> OutcomeModel.leastSquares(task, task.sample(), terms.design(), Design.CONSTANT))
                .withRepresenter(() -> representer(task, terms.design()));
    }

    /** Returns the treatment's residual after the terms, over its mean square. */
    private static Expr representer(Task task, Design terms) {
        Parameter line = Parameter.of("treatment's regression", terms);
        Expr residual = task.treatment().indicator().minus(line.index());
        Expr bound = task.solve(Equations.of(line, residual, terms)).bind(residual);
        return bound.times((double) task.sample().size() / task.sample().sum(bound.squared()));
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of("that the effect is the same for everyone");
    }
}
