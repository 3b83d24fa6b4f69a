package org.counterweight.estimators.unconfounded;

import jakarta.inject.Inject;
import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Design;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;
import org.counterweight.core.spi.Variation;

/** The difference of the arms' mean outcomes, under weights that balance the covariates exactly. */
public final class CalibrationEstimator extends Estimator {
    @Inject
    Calibrator calibrator;

    public CalibrationEstimator() {
        super(Declaration.of(
                        "calibration",
                        "Weights that balance the covariates exactly between the arms.",
                        Assumption.UNCONFOUNDED)
                .estimating(Estimand.ATE, Estimand.ATT, Estimand.ATC)
                .comparing(Comparison.WEIGHTED_ARMS)
                .taking(StandardOptions.CALIBRATION));
    }

    @Override
    public boolean allowsManyArms() {
        return true;
    }

    @Override
    public Fit fit(Task task) {
        Optional<Arm> focal = task.focalArm();

        Calibration calibration = calibrator.calibrate(task, task.treatment(), focal, "Fewer covariates may help.");
        ArmMeans outcome = calibration.regressed(task, ArmMeans.of(task.outcome(), calibration.weighting()));
        Fit fit = calibration
                .fit(calibration.solution().then(ArmMeans.steps(outcome)), outcome.difference())
                .withTargets(TargetSet.arms(outcome.all()));
        Design design = calibration.terms().design();
        return task.treatment().all().size() > 2
                ? fit
                : fit.withOutcomeModel(() -> OutcomeModel.leastSquares(task, task.sample(), design, design))
                        .withRowEffect(() -> OwnEffects.of(task, calibration));
    }

    @Override
    public Set<Variation> variation(Settings settings) {
        return settings.hasManyLevels(Input.TREATMENT) ? Set.of() : Set.of(Variation.SCORES, Variation.ROW_EFFECTS);
    }
}
