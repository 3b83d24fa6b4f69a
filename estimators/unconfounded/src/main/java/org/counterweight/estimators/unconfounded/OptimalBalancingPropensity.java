package org.counterweight.estimators.unconfounded;

import java.util.List;
import java.util.function.Predicate;
import org.counterweight.core.Assumption;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Propensity;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/**
 * The optimal CBPS of Fan, Imai, Lee, Liu, Ning and Yang: Horvitz-Thompson with a logistic p that solves
 *
 * <pre>sum[(T/p - (1-T)/(1-p)) h1] = 0      sum[(T/p - 1) h2] = 0</pre>
 *
 * where h1 spans the outcome without treatment, and h2 the effect.
 */
public final class OptimalBalancingPropensity extends Estimator {
    private static final Option<List<String>> BASELINE =
            Option.terms("baseline-terms", "What the untreated outcome is linear in, besides the constant.");
    private static final Option<List<String>> EFFECT =
            Option.terms("effect-terms", "What the effect is linear in, exactly as given; write 1 for the constant.");

    public OptimalBalancingPropensity() {
        super(Declaration.of(
                        "optimal-cbps",
                        "A propensity that balances what predicts the outcome and the effect; it is doubly robust.",
                        Assumption.UNCONFOUNDED)
                .comparing(Comparison.WEIGHTED_ARMS)
                .taking(StandardOptions.termsAnd(BASELINE, EFFECT)));
    }

    @Override
    public Fit fit(Task task) {
        Terms basis = task.terms();
        Terms baseline = task.settings().find(BASELINE).isEmpty()
                ? basis
                : task.sieve().independent("as given", Covariate.mainEffects(task.columns(BASELINE)));
        Terms effect = task.settings().find(EFFECT).isEmpty()
                ? basis
                : task.sieve().independent("as given", effectTerms(task.columns(EFFECT)));
        int equations = baseline.size() + effect.size();
        // Found terms have no order in which to take more of them.
        boolean found = task.settings().isGiven(StandardOptions.DEGREE)
                && task.settings().get(StandardOptions.DEGREE_OR_AUTO).isEmpty();
        Terms terms = found || basis.size() <= task.covariates().size() + 1
                ? basis
                : task.sieve()
                        .leading(
                                equations,
                                task.settings().get(StandardOptions.DEGREE),
                                task.settings().get(StandardOptions.INTERACTIONS));
        if (equations < terms.size()) {
            throw new InputException("The baseline and effect terms give " + Phrases.count(equations, "equation")
                    + ", too few for the propensity's " + terms.size()
                    + " terms. Add to --baseline-terms or --effect-terms, or use fewer covariates.");
        }

        Parameter coefficients = Parameter.of("propensity", terms.design());
        Expr weight = PropensityWeights.weight(task, coefficients.index());
        List<Moment> moments = List.of(
                new Moment(task.treatment().sign().times(weight), baseline.design()),
                new Moment(weight.when(task.treatment().indicator()).minus(1), effect.design()));
        Step step = Equations.of(List.of(coefficients), moments)
                .allowingNoRoot()
                .startingAt(PropensityWeights.start(task, coefficients))
                .failingWith(Propensity.FAILURE);
        return new PropensityWeights(
                        task, Propensity.of(task.solve(step), task.treatment(), coefficients.index(), terms))
                .effect(false)
                .withTerms("baseline", baseline)
                .withTerms("effect", effect)
                .withOutcomeModel(
                        () -> OutcomeModel.leastSquares(task, task.sample(), baseline.design(), effect.design()));
    }

    /** Centring would change the span, unless the constant is among the terms. */
    private static Design effectTerms(List<Covariate> columns) {
        Predicate<Covariate> constant =
                column -> column.summary().isConstant() && column.summary().min() != 0;
        if (columns.stream().anyMatch(constant)) {
            return Covariate.mainEffects(
                    columns.stream().filter(constant.negate()).toList());
        }
        return Design.of(
                columns.stream().map(Covariate::name).toList(),
                columns.stream().map(Covariate::value).toList());
    }
}
