package org.example.plugin;

import java.util.Optional;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** Weights each row by its chance of the other treatment, which favours rows that could have had either. */
public final class OverlapWeighting extends Estimator {
    private static final Option<Double> TILT = Option.number(
                    "tilt", "1 gives overlap weights, and 0 inverse probability weights.", 0, 2)
            .withDefault("1");

    public OverlapWeighting() {
        super(Declaration.of(
                        "overlap",
                        "Overlap weighting: the average effect where the arms overlap most.",
                        Assumption.UNCONFOUNDED)
                .estimating(Estimand.ATO)
                .comparing(Comparison.WEIGHTED_ARMS)
                .taking(StandardOptions.termsAnd(TILT)));
    }

    @Override
    public Fit fit(Task task) {
        Terms terms = task.terms();
        Parameter propensity = Parameter.of("propensity", terms.design());
        Expr own = propensity.index().times(task.treatment().sign()).expit();
        Expr tilt = own.times(own.complement())
                .log()
                .times(task.settings().get(TILT))
                .exp();
        Weighting weights = new Weighting(task.treatment(), tilt.dividedBy(own), Optional.empty());
        ArmMeans outcome = ArmMeans.of(task.outcome(), weights);

        Solution solution =
                task.solve(Maximisation.logistic(propensity, task.treatment().indicator()), outcome.equations());
        return Fit.of(solution, outcome.difference())
                .withTargets(TargetSet.arms(outcome.all()))
                .withWeighting(weights)
                .withTerms("propensity", terms);
    }
}
