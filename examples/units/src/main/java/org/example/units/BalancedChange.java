package org.example.units;

import jakarta.inject.Inject;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Task.History;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** The treated units' mean change between two periods, less that of the others once they are weighted to match them. */
public final class BalancedChange extends Estimator {
    private static final Assumption PARALLEL = new Assumption("parallel-trends", "parallel trends");

    @Inject
    Calibrator calibrator;

    public BalancedChange() {
        super(Declaration.of("balanced-change", "A balanced difference of changes.", PARALLEL)
                .estimating(Estimand.ATT)
                .followingUnits(History.Need.EVERY_PERIOD)
                .taking(StandardOptions.CALIBRATION));
    }

    @Override
    public Fit fit(Task task) {
        History history = task.history();
        if (history.periods() != 2) {
            throw new InputException("balanced-change needs two periods. Choose them with --where.");
        }
        Expr change = history.at(Input.OUTCOME, 1).minus(history.at(Input.OUTCOME, 0));
        Calibration weights = calibrator.calibrate(task, task.treatment(), task.focalArm(), "Use fewer covariates.");
        ArmMeans means = weights.regressed(task, ArmMeans.of("change", change, weights.weighting()));
        return weights.fit(weights.solution().then(ArmMeans.steps(means)), means.difference());
    }
}
