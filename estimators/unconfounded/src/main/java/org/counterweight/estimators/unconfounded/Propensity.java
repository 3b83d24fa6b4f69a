package org.counterweight.estimators.unconfounded;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Index;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Moment;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Slopes;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.StandardOptions;

/**
 * A fitted or given chance of treatment.
 *
 * @param solution the steps that gave it
 * @param logit its log odds
 * @param terms its model's terms, unless it was given
 */
record Propensity(Solution solution, Expr logit, Optional<Terms> terms) {
    static final Option<List<String>> COLUMNS = StandardOptions.PROPENSITY_COLUMNS;
    static final List<Estimand> ESTIMANDS = List.of(Estimand.ATE, Estimand.ATT, Estimand.ATC);

    /** Beyond these log odds, a row has no counterpart in the other arm. */
    private static final double CERTAIN = 14;

    static final Failure FAILURE = new Failure(
                    "The propensity cannot be fitted", "Leave out covariates that separate the arms.")
            .asExtremeOf("poor-overlap");

    /** Returns the options of a model that takes one known propensity, or else fits one on terms. */
    static List<Option<?>> optionsWith(Option<?>... more) {
        List<Option<?>> options = new ArrayList<>(List.of(COLUMNS));
        StandardOptions.TERMS.forEach(option -> options.add(ifFitted(option)));
        options.addAll(List.of(more));
        return options;
    }

    static <T> Option<T> ifFitted(Option<T> option) {
        return option.onlyIf(settings -> settings.find(COLUMNS).isEmpty(), "without --propensity-columns");
    }

    /** Returns the propensity in the one column that was given, if one was. */
    static Optional<Propensity> given(Task task) {
        List<Covariate> columns = columns(task, false);
        if (columns.size() > 1) {
            throw new InputException("This estimator takes one propensity, but --propensity-columns names "
                    + columns.size() + ". Name one.");
        }
        return columns.stream().findFirst().map(column -> known(task, column.value()));
    }

    /** Returns the given propensities, which may reach 0 or 1 only if nothing divides by them. */
    static List<Covariate> columns(Task task, boolean closed) {
        List<Covariate> columns = task.columns(COLUMNS);
        for (Covariate column : columns) {
            Summary range = column.summary();
            if (closed ? range.min() < 0 || range.max() > 1 : range.min() <= 0 || range.max() >= 1) {
                throw new InputException("The propensity " + Phrases.quote(column.name()) + " runs from "
                        + Phrases.number(range.min()) + " to " + Phrases.number(range.max()) + ". Give probabilities "
                        + (closed ? "" : "strictly ") + "between 0 and 1.");
            }
        }
        return columns;
    }

    static Propensity known(Task task, Expr probability) {
        return new Propensity(
                task.solve(), probability.log().minus(probability.negate().log1p()), Optional.empty());
    }

    /** Fits by maximum likelihood. For the ATT, rows may be certain controls, but none may be certain to be treated. */
    static Propensity logistic(Task task, Terms terms) {
        Parameter coefficients = Parameter.of("propensity", terms.design());
        Maximisation likelihood = Maximisation.logistic(
                        coefficients, task.treatment().indicator())
                .failingWith(FAILURE);
        Solution solution =
                task.solve(task.settings().quantity() != Estimand.ATE ? likelihood.allowingLimit() : likelihood);
        Propensity propensity = new Propensity(solution, coefficients.index(), Optional.of(terms));
        task.focalArm().ifPresent(focal -> {
            Expr ownLogit =
                    solution.bind(propensity.logit.times(task.treatment().sign()));
            if (task.sample()
                            .where(focal.indicator())
                            .summarise(List.of(ownLogit))
                            .get(0)
                            .max()
                    > CERTAIN) {
                // Without the allowance, the solver names the terms at fault.
                task.solve(likelihood);
                throw FAILURE.because("some of " + focal.description() + " have no counterpart in the other arm");
            }
        });
        return propensity;
    }

    /**
     * Solves {@code sum[(2T-1) w u] = 0} for the estimand's weights w, which is a concave problem. If over-identified,
     * the likelihood's score joins those equations.
     */
    static Propensity balancing(Task task, Terms terms, boolean overidentified) {
        Parameter coefficients = Parameter.of("propensity", terms.design());
        Expr logit = coefficients.index();
        Arms arms = task.treatment();
        if (overidentified) {
            List<Moment> moments = List.of(
                    new Moment(arms.sign().times(weight(task, logit)), terms.design()),
                    new Moment(arms.indicator().minus(logit.expit()), terms.design()));
            Step step = Equations.of(List.of(coefficients), moments)
                    .startingAt(start(task, coefficients))
                    .failingWith(FAILURE);
            return new Propensity(task.solve(step), logit, Optional.of(terms));
        }
        Expr curve = logit.times(arms.sign()).negate().exp().negate();
        Maximisation step = task.focalArm()
                .map(focal -> Maximisation.of(
                                coefficients, curve, arms.sign().negate().when(focal.indicator()))
                        .over(focal.indicator().complement())
                        .allowingLimit())
                .orElseGet(
                        () -> Maximisation.of(coefficients, curve, arms.sign().negate()));
        return new Propensity(task.solve(step.failingWith(FAILURE)), logit, Optional.of(terms));
    }

    /** Returns the maximum likelihood coefficients, as a start for other equations. */
    static Coefficients start(Task task, Parameter coefficients) {
        return task.solve(Maximisation.logistic(coefficients, task.treatment().indicator())
                        .failingWith(FAILURE))
                .coefficients();
    }

    /** Returns {@code 1 / p} or {@code 1 / (1 - p)} for the ATE, and the chance of the other arm for the ATO; otherwise 1 in the focal arm and its odds in the other. */
    static Expr weight(Task task, Expr logit) {
        if (task.settings().quantity() == Estimand.ATO) {
            return logit.times(task.treatment().sign()).negate().expit();
        }
        Expr oddsAgainst = logit.times(task.treatment().sign()).negate().exp();
        return task.focalArm()
                .map(focal -> focal.indicator()
                        .plus(oddsAgainst.when(focal.indicator().complement())))
                .orElseGet(() -> oddsAgainst.plus(1));
    }

    Weighting weighting(Task task) {
        return new Weighting(task.treatment(), weight(task, logit), task.focalArm());
    }

    /** Returns the weighted difference in outcomes, over each arm's total weight or, if not normalised, over the target's. */
    Fit effect(Task task, boolean normalised) {
        Weighting weighting = weighting(task);
        if (normalised) {
            ArmMeans means = ArmMeans.of(task.outcome(), weighting);
            return describe(
                    task,
                    Fit.of(solution.then(means.equations()), means.difference()).withArmMeans(means.all()));
        }
        Fit fit = describe(
                task,
                Totals.fit(
                        task,
                        solution,
                        weighting.target(),
                        arm -> task.outcome().value().times(weighting.in(arm)),
                        0));
        // The outcome's zero cancels only if both arms have the same total weight, as exact balance ensures.
        double gap = task.sample().sum(solution.bind(task.treatment().sign().times(weighting.weight())));
        return Math.abs(gap) <= 1e-8 * (double) task.sample().size()
                ? fit
                : fit.withDependenceOnZero(
                        "Subtract the outcome's mean from it, or use calibration, aipw or normalised ipw.");
    }

    /** Returns a fit with these weights, terms and propensities reported. */
    Fit describe(Task task, Fit fit) {
        Design design = terms.map(Terms::design)
                .orElseGet(() -> Covariate.mainEffects(task.covariates()).with("propensity", solution.bind(logit)));
        Fit described = fit.withWeighting(weighting(task))
                .withFitted("propensity", logit.expit())
                .withOutcomeModel(() -> OutcomeModel.leastSquares(task, task.sample(), design, design));
        Label group = new Label("propensity", "Change in the log odds of treatment per unit");
        return terms.map(used -> described
                        .withTerms("propensity", used)
                        .withTargets(logit instanceof Index index ? Slopes.of(group, task, index) : List.of()))
                .orElse(described);
    }
}
