package org.counterweight.estimators.unconfounded;

import jakarta.inject.Inject;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Assumption;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Propensity;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Providers;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.DualObjective;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/**
 * Calibrates each arm, by empirical likelihood, on every propensity and on every prediction of its own outcome. It is
 * consistent if any one propensity, or any one pair of outcome predictions, is right. The predictions are held fixed.
 */
public final class MultiplyRobust extends Estimator {
    @Inject
    Calibrator calibrator;

    @Inject
    Providers providers;

    public MultiplyRobust() {
        super(Declaration.of(
                        "multiply-robust",
                        "Balances the predictions of many propensity and outcome models; any one being right is enough.",
                        Assumption.UNCONFOUNDED)
                .comparing(Comparison.WEIGHTED_ARMS)
                .taking(
                        PropensityWeights.COLUMNS,
                        Predictions.TREATED,
                        Predictions.CONTROL,
                        // Learners may join columns, but are the default only without them.
                        StandardOptions.LEARNERS
                                .withDefault("linear,logistic,lasso")
                                .onlyIf(settings -> !Predictions.anyColumns(settings), "without columns"),
                        StandardOptions.LEARNERS,
                        StandardOptions.FOLDS,
                        StandardOptions.RIDGE));
    }

    @Override
    public Fit fit(Task task) {
        Design shared = Covariate.mainEffects(Propensity.checked(task.columns(PropensityWeights.COLUMNS), true));
        Design treated = Covariate.design(task.columns(Predictions.TREATED));
        Design control = Covariate.design(task.columns(Predictions.CONTROL));
        Summary outcome = task.outcome().summary();
        for (Map.Entry<String, Learner.Prediction> model :
                Predictions.learnt(task).entrySet()) {
            Optional<Expr> propensity = model.getValue().propensity();
            Optional<OutcomeModel> predicted = model.getValue()
                    .outcome()
                    .map(raw -> raw.map(value -> value.standardised(outcome.mean(), outcome.deviation())));
            if (propensity.isPresent()) {
                shared = shared.with(model.getKey() + " propensity", propensity.get());
            }
            if (predicted.isPresent()) {
                treated = treated.with(
                        model.getKey() + " treated outcome", predicted.get().treated());
                control = control.with(
                        model.getKey() + " control outcome", predicted.get().control());
            }
        }
        Arms arms = task.treatment();
        Terms treatedTerms = task.sieve().independent("predictions", shared.with(treated));
        Terms controlTerms = task.sieve().independent("predictions", shared.with(control));
        Calibration calibration = calibrator.calibrate(
                task,
                arms,
                Map.of(arms.treated(), treatedTerms, arms.control(), controlTerms),
                providers.get(DualObjective.class, "empirical-likelihood"),
                "Use fewer models.");
        ArmMeans means = ArmMeans.of(task.outcome(), calibration.weighting());
        return calibration
                .fitWithoutTerms(calibration.solution().then(means.equations()), means.difference())
                .withTargets(TargetSet.arms(means.all()))
                .withTerms("treated", treatedTerms)
                .withTerms("control", controlTerms)
                .withOutcomeModel(() -> new OutcomeModel(
                        OutcomeModel.leastSquares(task, task.sample(), treatedTerms.design(), treatedTerms.design())
                                .treated(),
                        OutcomeModel.leastSquares(task, task.sample(), controlTerms.design(), controlTerms.design())
                                .control()));
    }
}
