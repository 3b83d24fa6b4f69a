package org.counterweight.engine;

import jakarta.inject.Inject;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** Stands in for the default estimator, whose own module is tested with this one. */
public final class Calibrated extends Estimator {
    @Inject
    Calibrator calibrator;

    /** For the service loader. */
    public Calibrated() {
        super(Declaration.of("calibration", "The difference of calibrated means.", Assumption.UNCONFOUNDED)
                .estimating(Estimand.ATE, Estimand.ATT, Estimand.ATC)
                .comparing(Comparison.WEIGHTED_ARMS)
                .taking(StandardOptions.CALIBRATION));
    }

    @Override
    public Fit fit(Task task) {
        Calibration calibration = calibrator.calibrate(task, task.treatment(), task.focalArm(), "Try --estimand att.");
        ArmMeans outcome = ArmMeans.of(task.outcome(), calibration.weighting());
        return calibration
                .fit(calibration.solution().then(outcome.equations()), outcome.difference())
                .withTargets(TargetSet.arms(outcome.all()));
    }
}
