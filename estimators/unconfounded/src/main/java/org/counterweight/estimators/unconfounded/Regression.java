package org.counterweight.estimators.unconfounded;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.FixedEffects;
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
                .from(Input.OUTCOME, Input.TREATMENT.orElse(Input.Coding.NUMBER), Input.COVARIATES)
                .taking(StandardOptions.TERMS));
    }

    @Override
    public boolean sweeps() {
        return true;
    }

    @Override
    public Fit fit(Task task) {
        Optional<Arms> arms = task.arms(Input.TREATMENT);
        String name = arms.map(Arms::column)
                .orElseGet(() -> task.column(Input.TREATMENT).name());
        Expr treatment = arms.map(Arms::indicator)
                .orElseGet(() -> task.column(Input.TREATMENT).centred());
        Expr outcome = task.outcome().centred();

        Terms asked = task.terms();
        FixedEffects effects = FixedEffects.of(
                task,
                Stream.concat(asked.design().terms().stream(), Stream.of(treatment, outcome))
                        .toList());
        Terms terms = effects.independent(asked);
        Design design = terms.design().with(name, treatment);
        Parameter coefficients = Parameter.of("regression", design);
        Failure failure = new Failure(
                "The treatment " + Phrases.quote(name) + " cannot be told apart from the covariates",
                "Leave out the covariates that determine it.");
        Solution solution = task.solve(effects.step(own -> {
            Design left = own.left(design);
            return Equations.of(coefficients, own.left(outcome).minus(coefficients.index(left)), left)
                    .failingWith(failure);
        }));
        Expr swept = outcome.minus(effects.left(outcome))
                .minus(solution.bind(coefficients.index().minus(coefficients.index(effects.left(design)))));
        Terms all = effects.beside(terms, swept);
        Fit fit = Fit.of(solution, coefficients.coefficient(terms.size()))
                .withTerms("covariates", all)
                .withLeverage(effects.leverage(effects.left(design)))
                .withTargets(TargetSet.table(Slopes.of(
                        new Label("coefficients", "Change in the outcome per unit, at the means"),
                        task,
                        Slopes.leading(coefficients, terms.size()))));
        if (arms.isEmpty()) {
            return fit;
        }
        return fit.withOutcomeModel(() -> OutcomeModel.leastSquares(task, task.sample(), all.design(), Design.CONSTANT))
                .withRepresenter(() -> representer(task, effects.left(treatment), effects.left(terms.design())));
    }

    /** Returns the treatment's residual after the terms, over its mean square. */
    private static Expr representer(Task task, Expr treatment, Design terms) {
        Parameter line = Parameter.of("treatment's regression", terms);
        Expr residual = treatment.minus(line.index());
        Expr bound = task.solve(Equations.of(line, residual, terms)).bind(residual);
        return bound.times((double) task.sample().size() / task.sample().sum(bound.squared()));
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of("that the effect is the same for everyone");
    }
}
