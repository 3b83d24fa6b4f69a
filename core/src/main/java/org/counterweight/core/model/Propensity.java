package org.counterweight.core.model;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.rows.Summary;

/**
 * Each row's chance of being in the second of two arms: the treated one, or that in which the instrument is on.
 *
 * @param solution the steps that gave it
 * @param arms the two arms
 * @param logit its log odds, as a formula of those steps' parameters
 * @param chance the chance itself
 * @param terms its model's terms, unless it is taken as known
 */
public record Propensity(Solution solution, Arms arms, Expr logit, Expr chance, Optional<Terms> terms) {
    /** What to say when a model of the propensity has no solution. */
    public static final Failure FAILURE = new Failure(
                    "The propensity cannot be fitted", "Leave out covariates that separate the arms.")
            .asExtremeOf("poor-overlap");

    /** Returns a propensity whose log odds some steps have fitted. */
    public static Propensity of(Solution solution, Arms arms, Expr logit, Terms terms) {
        return new Propensity(solution, arms, logit, logit.expit(), Optional.of(terms));
    }

    /**
     * Fits a logistic regression, as a further step.
     *
     * @param certain whether rows that the terms separate may have a chance of 0 or 1, in the limit
     */
    public static Propensity logistic(Solution earlier, Arms arms, Terms terms, boolean certain) {
        Parameter coefficients = Parameter.of("propensity", terms.design());
        Maximisation likelihood =
                Maximisation.logistic(coefficients, arms.indicator()).failingWith(FAILURE);
        return of(earlier.then(certain ? likelihood.allowingLimit() : likelihood), arms, coefficients.index(), terms);
    }

    /** Returns the treatment's propensity from a formula of the data, such as a learner's prediction. */
    public static Propensity known(Task task, Expr chance) {
        return new Propensity(
                task.solve(),
                task.treatment(),
                chance.log().minus(chance.negate().log1p()),
                chance,
                Optional.empty());
    }

    /** Returns the treatment's propensity from some columns that the user gave, if there are any; see {@link #checked}. */
    public static Optional<Propensity> given(Task task, List<Covariate> columns, boolean certain) {
        if (columns.size() > 1) {
            throw new InputException(
                    "This takes one propensity, but --propensity-columns names " + columns.size() + ". Name one.");
        }
        return checked(columns, certain).stream().findFirst().map(column -> known(task, column.value()));
    }

    /** Returns columns of chances, having refused any that is not. They may be certain only if nothing divides by them. */
    public static List<Covariate> checked(List<Covariate> columns, boolean certain) {
        for (Covariate column : columns) {
            Summary range = column.summary();
            if (certain ? range.min() < 0 || range.max() > 1 : range.min() <= 0 || range.max() >= 1) {
                throw new InputException("The propensity " + Phrases.quote(column.name()) + " runs from "
                        + Phrases.number(range.min()) + " to " + Phrases.number(range.max()) + ". Give probabilities "
                        + (certain ? "" : "strictly ") + "between 0 and 1.");
            }
        }
        return columns;
    }

    /** Returns {@code 1 / p} or {@code 1 / (1 - p)} for the whole sample; with a focal arm, 1 in that and its odds in the other. */
    public static Weighting inverseWeights(Arms arms, Expr logit, Optional<Arm> focal) {
        Expr oddsAgainst = logit.times(arms.sign()).negate().exp();
        return new Weighting(
                arms,
                focal.map(arm -> arm.indicator()
                                .plus(oddsAgainst.when(arm.indicator().complement())))
                        .orElseGet(() -> oddsAgainst.plus(1)),
                focal);
    }
}
