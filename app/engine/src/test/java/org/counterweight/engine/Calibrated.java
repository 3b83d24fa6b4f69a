package org.counterweight.engine;

import jakarta.inject.Inject;
import java.util.List;
import org.counterweight.core.Estimand;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.StandardOptions;

/** Stands in for the default estimator, whose own module is tested with this one. */
@SuppressWarnings("deprecation") // Released plugins are written this way.
public final class Calibrated implements MomentModel {
    @Inject
    Calibrator calibrator;

    /** For the service loader. */
    public Calibrated() {}

    @Override
    public String id() {
        return "calibration";
    }

    @Override
    public String summary() {
        return "The difference of calibrated means.";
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
    public Fit fit(Task task) {
        Calibration calibration = calibrator.calibrate(task, task.treatment(), task.focalArm(), "Try --estimand att.");
        ArmMeans outcome = ArmMeans.of(task.outcome(), calibration.weighting());
        return calibration
                .fit(calibration.solution().then(outcome.equations()), outcome.difference())
                .withArmMeans(outcome.all());
    }
}
