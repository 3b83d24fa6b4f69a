package org.example.did;

import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;

/** Sant'Anna and Zhao's (2020) estimator for panels. It is right if the propensity or the controls' trend is. */
public final class DifferenceInDifferences extends Estimator {
    private static final Input BEFORE = Input.of("before", "The outcome before the treatment.", Input.Coding.NUMBER);
    private static final Assumption PARALLEL = new Assumption("parallel-trends", "parallel trends");

    public DifferenceInDifferences() {
        super(Declaration.of("did", "Doubly robust difference in differences.", PARALLEL)
                .estimating(Estimand.ATT)
                .from(Input.OUTCOME, Input.TREATMENT, Input.COVARIATES, BEFORE));
    }

    @Override
    public Fit fit(Task task) {
        Terms terms = task.sieve().terms(1, false);
        Arms arms = task.treatment();
        Parameter propensity = Parameter.of("propensity", terms.design());
        Parameter trend = Parameter.of("trend", terms.design());
        Expr control = arms.control().indicator();
        Expr surprise =
                task.outcome().centred().minus(task.column(BEFORE).centred()).minus(trend.index());
        Expr weight = arms.indicator().plus(propensity.index().exp().when(control));
        Weighting weights = new Weighting(arms, weight, task.focalArm());
        ArmMeans means = ArmMeans.of("change beyond the trend", surprise, weights);
        Solution solution = task.solve(
                Maximisation.logistic(propensity, arms.indicator()),
                Equations.of(trend, surprise.when(control), terms.design()),
                means.equations());
        return Fit.of(solution, means.difference()).withWeighting(weights).withTerms("covariates", terms);
    }
}
