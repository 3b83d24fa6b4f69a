package org.counterweight.estimators.instrument;

import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Propensity;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.jspecify.annotations.Nullable;

/** The steps that the parametric instrument estimators share, stacked as they are asked for. It serves one fit. */
final class ParametricSteps {
    private static final String NO_ROOT =
            "These equations often have none when compliance is weak. Fewer covariates may help.";

    private final Task task;
    private final Map<WorkingModel, Terms> terms = new EnumMap<>(WorkingModel.class);
    private Solution solution;
    private @Nullable Weighting weighting;

    ParametricSteps(Task task) {
        this.task = task;
        solution = task.solve();
    }

    Task task() {
        return task;
    }

    Solution solution() {
        return solution;
    }

    private Terms terms(WorkingModel model) {
        return terms.computeIfAbsent(
                model,
                key -> task.settings().find(key.option()).isEmpty()
                        ? task.terms()
                        : task.sieve()
                                .independent(
                                        "as given",
                                        Covariate.mainEffects(task.columns(key.option()).stream()
                                                .filter(column -> !column.name().equals("1"))
                                                .toList())));
    }

    Parameter parameter(WorkingModel model) {
        return Parameter.of(model.part() + " model", terms(model).design());
    }

    void solve(Step step) {
        solution = solution.then(step);
    }

    /** Solves equations that need not have a root, or finds their nearest point. */
    void solveNearly(Equations equations) {
        String name = equations.parameters().get(0).name();
        solve(equations
                .allowingNoRoot()
                .failingWith(new Failure("The " + name + " has no solution", NO_ROOT).asExtremeOf("weak-compliance")));
    }

    /** Returns {@code k = (2Z-1) / f}, with f the logistic chance of a row's own level of the instrument. */
    Expr contrast() {
        Arms arms = task.instrument();
        if (weighting == null) {
            Propensity propensity = Propensity.logistic(solution, arms, terms(WorkingModel.INSTRUMENT), false);
            solution = propensity.solution();
            weighting = Propensity.inverseWeights(arms, propensity.logit(), Optional.empty());
        }
        return arms.sign().times(weighting.weight());
    }

    /** Solves {@code sum[(D k - d) u] = 0}. */
    Compliance weightedCompliance() {
        Expr response = contrast().times(task.treatment().indicator());
        Compliance compliance = Compliance.fit(
                solution, response, terms(WorkingModel.COMPLIANCE).design());
        solution = compliance.solution();
        return compliance;
    }

    /** An outcome between 0 and 1 has an effect between -1 and 1. */
    boolean isBounded() {
        return task.outcome().summary().min() >= 0 && task.outcome().summary().max() <= 1;
    }

    Expr effect(Parameter coefficients) {
        return isBounded() ? coefficients.index().tanh() : coefficients.index();
    }

    /** Returns the fit whose estimate is the mean of a value. */
    Fit mean(Expr value) {
        Parameter mean = Parameter.scalar("effect");
        return describe(Fit.of(solution.then(Equations.mean(mean, value, Expr.one())), mean.index()));
    }

    /** Returns the fit whose estimate is the mean of a value over compliance. */
    Fit meanOver(Compliance compliance, Expr numerator) {
        Parameter mean = Parameter.scalar("effect");
        return compliance.addTo(describe(Fit.of(solution.then(compliance.meanOver(mean, numerator)), mean.index())));
    }

    private Fit describe(Fit fit) {
        Fit described = weighting == null ? fit : fit.withWeighting(weighting);
        for (Map.Entry<WorkingModel, Terms> model : terms.entrySet()) {
            described = described.withTerms(model.getKey().part(), model.getValue());
        }
        return described;
    }
}
