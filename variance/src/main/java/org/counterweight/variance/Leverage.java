package org.counterweight.variance;

import org.counterweight.core.InputException;
import org.counterweight.core.Remedy;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.NamedProvider;
import org.counterweight.core.result.Inference;
import org.counterweight.core.spi.VarianceStrategy;

/** The one-step jackknife: the sandwich, with each row's residual as the other rows of its arm would have predicted it. */
public final class Leverage extends NamedProvider implements VarianceStrategy {

    public Leverage() {
        super(
                "leverage",
                "The sandwich, allowing for each row's pull on its own calibration weight; for arms with few rows for their terms.");
    }

    @Override
    public Inference infer(Fit fit, Task task) {
        Solution solution = fit.solution();
        if (solution.steps().stream().allMatch(step -> step.pull().isEmpty())) {
            throw new InputException("--variance " + id()
                            + " allows for each row's pull on weights that calibrate an arm to a target, but this estimator"
                            + " does not solve for such weights among its equations. Leave it out.")
                    .with(Remedy.leavingOut("variance"), Remedy.of("variance", "bootstrap", "solves every step again"));
        }
        return Inference.normal(fit.estimate(), solution.withLeverage().covariance(fit.targets()));
    }

    @Override
    public boolean allows(Complication complication) {
        return complication != Complication.FEW_CLUSTERS;
    }
}
