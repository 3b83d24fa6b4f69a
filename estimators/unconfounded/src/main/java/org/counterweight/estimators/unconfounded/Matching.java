package org.counterweight.estimators.unconfounded;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.result.Inference;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;

/** Matches each row to its nearest neighbours in the other arm on the propensity's log odds, with replacement. */
public final class Matching extends Estimator {
    private static final Option<String> MODEL = PropensityWeights.ifFitted(Option.choice(
            "propensity-model", "How the score to match on is fitted.", "logistic", "cbps", "overidentified-cbps"));

    public Matching() {
        super(Declaration.of(
                        "matching",
                        "Nearest-neighbour matching on a propensity score, with Abadie-Imbens errors.",
                        Assumption.UNCONFOUNDED)
                .estimating(Estimand.ATE, Estimand.ATT, Estimand.ATC)
                .comparing(Comparison.WEIGHTED_ARMS)
                .taking(PropensityWeights.optionsWith(MODEL)));
    }

    /** Matches do not change smoothly with the rows' weights, so neither a sandwich nor a bootstrap is valid. */
    @Override
    public Optional<String> ownVariance() {
        return Optional.of("abadie-imbens");
    }

    @Override
    public Fit fit(Task task) {
        PropensityWeights weights = PropensityWeights.given(task)
                .orElseGet(() -> task.settings().get(MODEL).equals("logistic")
                        ? PropensityWeights.logistic(task, task.terms())
                        : PropensityWeights.balancing(
                                task, task.terms(), !task.settings().get(MODEL).equals("cbps")));
        Expr score = weights.propensity().solution().bind(weights.propensity().logit());
        Expr target = task.focalArm().map(Arm::indicator).orElse(Expr.one());
        double[][] rows = task.inMemory()
                .collect(List.of(
                        score,
                        task.treatment().indicator(),
                        task.outcome().centred(),
                        task.sample().weight(),
                        target));
        Matches matches = new Matches(rows[0], rows[1], rows[2], rows[3], rows[4]);

        Weighting weighting =
                new Weighting(task.treatment(), task.inMemory().attach(matches.weights()), task.focalArm());
        ArmMeans means = ArmMeans.of(task.outcome(), weighting);
        Fit fit = weights.describe(Fit.of(weights.propensity().solution().then(means.equations()), means.difference()))
                .withWeighting(weighting);
        return fit.withInference(Inference.normal(
                fit.estimate(),
                Math.sqrt(
                        task.sample().cluster().isEmpty() ? matches.variance() : clusteredVariance(task, fit, score))));
    }

    /**
     * Neighbours in one cluster would understate each other's noise, so this sums the estimate's linear form within clusters, with a cubic in the propensity for the outcome's mean.
     */
    private static double clusteredVariance(Task task, Fit fit, Expr score) {
        Expr p = score.expit().minus(0.5);
        Design cubic = Design.CONSTANT
                .with("p", p)
                .with("p^2", p.squared())
                .with("p^3", p.squared().times(p));
        OutcomeModel model = OutcomeModel.leastSquares(task, task.sample(), cubic, cubic);
        Weighting weighting = fit.weighting().orElseThrow();
        List<Expr> influence = List.of(task.treatment()
                .sign()
                .times(weighting.weight())
                .times(task.outcome().value().minus(model.observed(task.treatment())))
                .plus(model.effect().minus(fit.estimate()).when(weighting.target())));
        return task.sample().covariance(influence)[0][0]
                / Math.pow(task.sample().sum(weighting.target()), 2);
    }
}
