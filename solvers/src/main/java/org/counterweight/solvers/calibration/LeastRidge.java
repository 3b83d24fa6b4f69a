package org.counterweight.solvers.calibration;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Differences;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.StandardOptions;

/** The last resort of an automatic size: main effects under the smallest ridge that has a solution, if that leaves little imbalance. */
final class LeastRidge {
    private static final double[] RIDGES = {1e-6, 1e-5, 1e-4, 1e-3, 1e-2};

    private LeastRidge() {}

    static Optional<Calibration> calibrate(
            Task task, Arms arms, Optional<Arm> focal, ArmBalancer balancer, Terms terms) {
        List<Covariate> covariates = task.allCovariates().stream()
                .filter(covariate -> !covariate.summary().isConstant())
                .toList();
        if (task.settings().find(StandardOptions.RIDGE).isPresent() || lacksLevel(task, arms, focal, covariates)) {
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
            Weighting weighting = calibration.weighting();
            // A larger ridge would only leave more.
            return Optional.of(calibration)
                    .filter(found -> Differences.of(
                                    task.sample().batch(),
                                    weighting,
                                    found.solution().bind(weighting.weight()),
                                    Covariate.mainEffects(covariates))
                            .get()
                            .stream()
                            .allMatch(difference -> Double.isFinite(difference.after()) && !difference.remains()));
        }
        return Optional.empty();
    }

    /** No ridge gives a level's rows counterparts. The engine leaves them out if they are few, and then asks again. */
    private static boolean lacksLevel(Task task, Arms arms, Optional<Arm> focal, List<Covariate> covariates) {
        List<Expr> levels = covariates.stream()
                .filter(covariate ->
                        covariate.isIndicator() && !covariate.name().endsWith(" (missing)"))
                .map(Covariate::value)
                .toList();
        Batch batch = task.sample().batch();
        Expr weight = task.sample().weight();
        Supplier<List<Summary>> target =
                batch.summarise(weight.when(focal.map(Arm::indicator).orElse(Expr.one())), levels);
        List<Supplier<List<Summary>>> within = arms.all().stream()
                .map(arm -> batch.summarise(weight.when(arm.indicator()), levels))
                .toList();
        return within.stream()
                .map(Supplier::get)
                .anyMatch(arm -> IntStream.range(0, levels.size())
                        .anyMatch(j -> target.get().get(j).min() < arm.get(j).min()
                                || target.get().get(j).max() > arm.get(j).max()));
    }
}
