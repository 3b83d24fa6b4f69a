package org.counterweight.estimators.unconfounded;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.Estimand;
import org.counterweight.core.Label;
import org.counterweight.core.NoSolutionException;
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
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Propensity;
import org.counterweight.core.model.Slopes;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.StandardOptions;

/**
 * The weights that a propensity gives for the task's estimand, and the estimates that are made of them.
 */
record PropensityWeights(Task task, Propensity propensity) {
    static final Option<List<String>> COLUMNS = StandardOptions.PROPENSITY_COLUMNS;

    /** Beyond these log odds, a row has no counterpart in the other arm. */
    private static final double CERTAIN = 14;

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

    /** Returns those of the one propensity column that was given, if one was. */
    static Optional<PropensityWeights> given(Task task) {
        return Propensity.given(task, task.columns(COLUMNS), false).map(known -> new PropensityWeights(task, known));
    }

    /** Fits by maximum likelihood. For the ATT, rows may be certain controls, but none may be certain to be treated. */
    static PropensityWeights logistic(Task task, Terms terms) {
        Propensity propensity = Propensity.logistic(
                task.solve(), task.treatment(), terms, task.settings().quantity() != Estimand.ATE);
        // The overlap's weights add up to the number of rows that the model could mistake.
        if (task.settings().quantity() == Estimand.ATO
                && task.sample().sum(propensity.solution().bind(weight(task, propensity.logit()))) < 1) {
            throw new NoSolutionException(
                    "The covariates decide " + Phrases.quote(task.treatment().column())
                            + ", so there is no overlap, and no weights can compare like with like. If a cut-off in a score decides it, this is a regression discontinuity design, which needs a tool such as rdrobust.");
        }
        task.focalArm().ifPresent(focal -> {
            Expr ownLogit = propensity
                    .solution()
                    .bind(propensity.logit().times(task.treatment().sign()));
            if (task.sample()
                            .where(focal.indicator())
                            .summarise(List.of(ownLogit))
                            .get(0)
                            .max()
                    > CERTAIN) {
                // Without the allowance, the solver names the terms at fault.
                Propensity.logistic(task.solve(), task.treatment(), terms, false);
                throw Propensity.FAILURE.because(
                        "some of " + focal.description() + " have no counterpart in the other arm");
            }
        });
        return new PropensityWeights(task, propensity);
    }

    /**
     * Solves {@code sum[(2T-1) w u] = 0} for the estimand's weights w, which is a concave problem. If over-identified,
     * the likelihood's score joins those equations.
     */
    static PropensityWeights balancing(Task task, Terms terms, boolean overidentified) {
        Parameter coefficients = Parameter.of("propensity", terms.design());
        Expr logit = coefficients.index();
        Arms arms = task.treatment();
        if (overidentified) {
            List<Moment> moments = List.of(
                    new Moment(arms.sign().times(weight(task, logit)), terms.design()),
                    new Moment(arms.indicator().minus(logit.expit()), terms.design()));
            Step step = Equations.of(List.of(coefficients), moments)
                    .startingAt(start(task, coefficients))
                    .failingWith(Propensity.FAILURE);
            return new PropensityWeights(task, Propensity.of(task.solve(step), arms, logit, terms));
        }
        Expr curve = logit.times(arms.sign()).negate().exp().negate();
        Maximisation step = task.focalArm()
                .map(focal -> Maximisation.of(
                                coefficients, curve, arms.sign().negate().when(focal.indicator()))
                        .over(focal.indicator().complement())
                        .allowingLimit())
                .orElseGet(
                        () -> Maximisation.of(coefficients, curve, arms.sign().negate()));
        return new PropensityWeights(
                task, Propensity.of(task.solve(step.failingWith(Propensity.FAILURE)), arms, logit, terms));
    }

    /** Returns the maximum likelihood coefficients, as a start for other equations. */
    static Coefficients start(Task task, Parameter coefficients) {
        return task.solve(Maximisation.logistic(coefficients, task.treatment().indicator())
                        .failingWith(Propensity.FAILURE))
                .coefficients();
    }

    /** Returns the inverse probability weight or, for the ATO, the chance of the other arm. */
    static Expr weight(Task task, Expr logit) {
        return task.settings().quantity() == Estimand.ATO
                ? logit.times(task.treatment().sign()).negate().expit()
                : Propensity.inverseWeights(task.treatment(), logit, task.focalArm())
                        .weight();
    }

    Weighting weighting() {
        return new Weighting(task.treatment(), weight(task, propensity.logit()), task.focalArm());
    }

    /** Returns the weighted difference in outcomes, over each arm's total weight or, if not normalised, over the target's. */
    Fit effect(boolean normalised) {
        Solution solution = propensity.solution();
        Weighting weighting = weighting();
        if (normalised) {
            ArmMeans means = ArmMeans.of(task.outcome(), weighting);
            return describe(Fit.of(solution.then(means.equations()), means.difference())
                    .withTargets(TargetSet.arms(means.all())));
        }
        Fit fit = describe(Totals.fit(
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
    Fit describe(Fit fit) {
        Expr logit = propensity.logit();
        Optional<Terms> terms = propensity.terms();
        Design design = terms.map(Terms::design)
                .orElseGet(() -> Covariate.mainEffects(task.covariates())
                        .with("propensity", propensity.solution().bind(logit)));
        Fit described = fit.withWeighting(weighting())
                .withFitted("propensity", logit.expit())
                .withOutcomeModel(() -> OutcomeModel.leastSquares(task, task.sample(), design, design));
        Label group = new Label("propensity", "Change in the log odds of treatment per unit");
        return terms.map(used -> described
                        .withTerms("propensity", used)
                        .withTargets(TargetSet.table(
                                logit instanceof Index index ? Slopes.of(group, task, index) : List.of())))
                .orElse(described);
    }
}
