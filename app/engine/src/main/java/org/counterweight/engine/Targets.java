package org.counterweight.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.Scale;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Target;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.LevelEffects;
import org.counterweight.core.result.Profile;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.rows.Summary;

/** Estimates what a fit reports beside its headline. */
final class Targets {
    private Targets() {}

    /** The errors are the variance strategy's where it covers every target, and otherwise the sandwich's. */
    static List<TargetEstimate> named(Fit fit, Inference inference, double level) {
        List<Target> targets = fit.namedTargets();
        if (targets.isEmpty()) {
            return List.of();
        }
        double[][] covariance = inference
                .covariance()
                .filter(matrix -> matrix.length == fit.targets().size())
                .orElseGet(() -> fit.solution().covariance(fit.targets()));
        int first = covariance.length - targets.size();
        return IntStream.range(0, targets.size())
                .mapToObj(j -> {
                    Target target = targets.get(j);
                    double value = fit.solution().value(target.formula());
                    Inference normal = Inference.normal(value, Math.sqrt(covariance[first + j][first + j]));
                    return new TargetEstimate(
                            target.group(),
                            target.name(),
                            target.scale(),
                            value,
                            normal.standardError(),
                            normal.interval(level),
                            target.scale() == Scale.LEVEL
                                    ? OptionalDouble.empty()
                                    : OptionalDouble.of(normal.pValue()));
                })
                .toList();
    }

    static List<Profile> profiles(Fit fit, SampleTask task) {
        List<Covariate> covariates = task.reportedCovariates().stream()
                .filter(covariate -> !covariate.summary().isConstant())
                .toList();
        List<Profile> profiles = new ArrayList<>();
        fit.populations().forEach((name, weight) -> {
            double[] sums = task.sample()
                    .batch()
                    .sum(fit.solution().bind(weight), Covariate.mainEffects(covariates))
                    .vector();
            profiles.add(new Profile(
                    name,
                    IntStream.range(0, covariates.size())
                            .mapToObj(j -> {
                                Summary all = covariates.get(j).summary();
                                return new Profile.Mean(
                                        covariates.get(j).name(),
                                        all.mean() + all.deviation() * sums[j + 1] / sums[0],
                                        all.mean(),
                                        all.deviation());
                            })
                            .toList()));
        });
        return List.copyOf(profiles);
    }

    static Optional<LevelEffects> levelEffects(Arms arms, Fit fit, Inference inference, double level) {
        int size = arms.all().size();
        if (size == 2) {
            return Optional.empty();
        }
        double[][] all = inference
                .covariance()
                .filter(matrix -> matrix.length == fit.targets().size())
                .orElseThrow(
                        () -> new InputException("This --variance cannot compare more than two levels. Leave it out."));
        double[][] covariance = Arrays.stream(all, 1, 1 + size)
                .map(row -> Arrays.copyOfRange(row, 1, 1 + size))
                .toArray(double[][]::new);
        return Optional.of(LevelEffects.of(
                arms.all().stream().map(Arm::level).toList(),
                fit.armMeans().stream().mapToDouble(fit.solution()::value).toArray(),
                covariance,
                level));
    }
}
