package org.counterweight.estimators.unconfounded;

import jakarta.inject.Inject;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.Estimand;
import org.counterweight.core.expr.Design;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.StandardOptions;

/** The difference of the arms' mean outcomes, under weights that balance the covariates exactly. */
public final class CalibrationEstimator implements MomentModel {
    @Inject
    Calibrator calibrator;

    @Override
    public String id() {
        return "calibration";
    }

    @Override
    public String summary() {
        return "Weights that balance the covariates exactly between the arms.";
    }

    @Override
    public List<Estimand> estimands() {
        return List.of(Estimand.ATE, Estimand.ATT, Estimand.ATC);
    }

    @Override
    public List<Option<?>> options() {
        return StandardOptions.CALIBRATION;
    }

    @Override
    public Optional<String> preferredVariance(Settings settings) {
        return StandardOptions.searches(settings) ? Optional.of("leverage") : Optional.empty();
    }

    @Override
    public boolean allowsManyArms() {
        return true;
    }

    @Override
    public Fit fit(Task task) {
        Optional<Arm> focal = task.focalArm();

        Calibration calibration = calibrator.calibrate(task, task.treatment(), focal, "Fewer covariates may help.");
        ArmMeans weighted = ArmMeans.of(task.outcome(), calibration.weighting());
        ArmMeans outcome = calibration.indexed().isEmpty() || task.standIn().isPresent()
                ? weighted
                : calibration.regressed(weighted);
        Fit fit = calibration
                .fit(calibration.solution().then(ArmMeans.steps(outcome)), outcome.difference())
                .withArmMeans(outcome.all());
        Design design = calibration.terms().design();
        return task.treatment().all().size() > 2
                ? fit
                : fit.withOutcomeModel(() -> OutcomeModel.leastSquares(task, task.sample(), design, design));
    }
}
