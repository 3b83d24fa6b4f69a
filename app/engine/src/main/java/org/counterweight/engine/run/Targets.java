package org.counterweight.engine.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.core.InputException;
import org.counterweight.core.Label;
import org.counterweight.core.Quantity;
import org.counterweight.core.Scale;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Target;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.LevelEffects;
import org.counterweight.core.result.Profile;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Summary;
import org.counterweight.engine.sample.SampleTask;

/** All that a fit reports with a standard error: its headline, its arms' means and its named targets. */
record Targets(List<TargetEstimate> estimates, List<List<Double>> covariance) {

    /** The errors are the variance strategy's where it covers every target, and otherwise the sandwich's. The headline's is always its own. */
    static Targets of(SampleTask task, Fit fit, Provenance provenance, Inference inference, double level) {
        List<Target> others = new ArrayList<>();
        for (int arm = 0; arm < fit.armMeans().size(); arm++) {
            Arms arms = task.treatment();
            String name = arms.all().get(arm).level();
            others.add(new Target(
                    new Label("means", fit.meansTitle()),
                    new Label(name, arms.column() + " = " + name),
                    Scale.LEVEL,
                    fit.armMeans().get(arm)));
        }
        others.addAll(fit.namedTargets());
        double[][] matrix = inference
                .covariance()
                .filter(own -> own.length == 1 + others.size())
                .orElseGet(() ->
                        others.isEmpty() ? new double[][] {{1}} : fit.solution().covariance(fit.targets()));
        double stretch = matrix[0][0] > 0 ? inference.standardError() / Math.sqrt(matrix[0][0]) : 1;
        Quantity quantity = task.settings().quantity();
        List<TargetEstimate> estimates = new ArrayList<>(List.of(new TargetEstimate(
                new Label("estimate", "The estimate"),
                new Label(quantity.id(), quantity.description()),
                provenance.scale(),
                fit.estimate(),
                inference.standardError(),
                inference.interval(level),
                pValue(inference))));
        for (Target target : others) {
            double value = fit.solution().value(target.formula());
            double error = Math.sqrt(matrix[estimates.size()][estimates.size()]);
            Inference normal = target.scale() == Scale.DIFFERENCE
                    ? Inference.normal(value, error)
                    : new ScaledInference(
                            target.scale(),
                            value,
                            target.scale() == Scale.RATIO
                                    ? Inference.normal(Math.log(value), error / value)
                                    : Inference.normal(value, error));
            estimates.add(new TargetEstimate(
                    target.group(),
                    target.name(),
                    target.scale(),
                    value,
                    error,
                    normal.interval(level),
                    pValue(normal)));
        }
        return new Targets(
                List.copyOf(estimates),
                IntStream.range(0, matrix.length)
                        .mapToObj(j -> IntStream.range(0, matrix.length)
                                .mapToObj(k -> matrix[j][k] * (j == 0 ? stretch : 1) * (k == 0 ? stretch : 1))
                                .toList())
                        .toList());
    }

    private static OptionalDouble pValue(Inference inference) {
        return Double.isNaN(inference.pValue()) ? OptionalDouble.empty() : OptionalDouble.of(inference.pValue());
    }

    static Supplier<List<Profile>> profiles(Fit fit, SampleTask task) {
        List<Covariate> covariates = task.reportedCovariates().stream()
                .filter(covariate -> !covariate.summary().isConstant())
                .toList();
        List<Supplier<Profile>> profiles = new ArrayList<>();
        fit.populations().forEach((name, weight) -> {
            Batch.Total sums =
                    task.sample().batch().sum(fit.solution().bind(weight), Covariate.mainEffects(covariates));
            profiles.add(() -> profile(name, covariates, sums.vector()));
        });
        return () -> profiles.stream().map(Supplier::get).toList();
    }

    private static Profile profile(String name, List<Covariate> covariates, double[] sums) {
        return new Profile(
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
                        .toList());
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
