package org.counterweight.solvers.calibration;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.spi.StandardOptions;

/** The last resort of automatic terms: balance under the smallest ridge that has a solution, if that leaves little imbalance. */
final class LeastRidge {
    private static final double[] RIDGES = {1e-6, 1e-5, 1e-4, 1e-3, 1e-2};

    private LeastRidge() {}

    static Optional<Calibration> calibrate(
            Task task, Arms arms, Optional<Arm> focal, ArmBalancer balancer, Terms terms) {
        List<Covariate> covariates = task.allCovariates().stream()
                .filter(covariate -> !covariate.summary().isConstant())
                .toList();
        if (task.settings().find(StandardOptions.RIDGE).isPresent()
                || Coverage.lackingLevel(task, arms, focal).isPresent()) {
            return Optional.empty();
        }
        for (double ridge : RIDGES) {
            Calibration calibration;
            try {
                calibration = balancer.withRidge(ridge)
                        .balance(
                                new Terms(
                                        terms.description() + ", with a ridge of " + Phrases.number(ridge),
                                        terms.design(),
                                        terms.aliased()),
                                "")
                        .calibration(Optional.empty());
                calibration.solution().misfits();
            } catch (NoSolutionException tooSmall) {
                continue;
            }

            // A larger ridge would only leave more.
            return Optional.of(calibration)
                    .filter(found -> Coverage.isClose(task, found, Covariate.mainEffects(covariates))
                            && Coverage.isClose(task, found, terms.design()));
        }
        return Optional.empty();
    }
}
