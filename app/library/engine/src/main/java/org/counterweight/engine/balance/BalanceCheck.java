package org.counterweight.engine.balance;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.Differences;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.result.Balance;
import org.counterweight.core.result.Balance.Profile;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;
import org.counterweight.engine.sample.SampleTask;
import org.counterweight.tables.parts.Once;

/** Measures, on the data, what a fit's own weights do to the arms. */
public final class BalanceCheck {

    private static final int FOUND_SHOWN = 10;

    private BalanceCheck() {}

    /** Returns the covariates that vary, with their reference levels. */
    public static List<Covariate> reported(SampleTask task) {
        return task.reportedCovariates().stream()
                .filter(covariate -> !covariate.summary().isConstant())
                .toList();
    }

    /** Asks a batch on the task's sample for the sums. The design starts with the constant and the reported covariates. */
    public static Supplier<Balance> measure(
            Batch batch, SampleTask task, Solution solution, Weighting weighting, Design design) {
        Sample sample = task.sample();
        List<Covariate> covariates = reported(task);

        List<Arm> arms = weighting.arms().all();
        Expr weight = solution.bind(weighting.weight());
        Expr finalWeight = sample.weight().times(weight);

        List<ArmSums> sums = arms.stream()
                .map(arm -> new ArmSums(
                        arm,
                        batch.summarise(arm.indicator().when(sample.weight()), List.of(sample.weight(), finalWeight)),
                        batch.summarise(arm.indicator(), List.of(sample.weight().is(0)))))
                .toList();
        Supplier<List<Balance.Difference>> differences = arms.size() > 1
                ? Differences.of(batch, weighting, weight, design)
                : task.settings().coding(Input.TREATMENT).equals(Optional.of(Input.Coding.NUMBER))
                        ? correlations(batch, task.column(Input.TREATMENT).standardised(), design, weight)
                        : List::of;
        return () -> new Balance(
                weighting.arms().column(),
                sums.stream()
                        .map(arm -> weights(arm.counted(), arm.weights.get()))
                        .toList(),
                new LargeCategories(covariates)
                        .worst(
                                withWidestFound(differences.get(), covariates.size()),
                                Balance.Difference::covariate,
                                // A level that is left unbalanced is worse than any that is not.
                                level -> Math.abs(level.after()) > 1e-6
                                        ? 1e6 + Math.abs(level.after())
                                        : Math.abs(level.before()),
                                (level, name) -> new Balance.Difference(name, level.before(), level.after())));
    }

    /** Returns the covariates' differences, and then those of the found terms that were most unbalanced before weighting or after. */
    private static List<Balance.Difference> withWidestFound(List<Balance.Difference> all, int covariates) {
        return Stream.concat(
                        all.stream().limit(covariates),
                        all.stream()
                                .skip(covariates)
                                .sorted(Comparator.comparingDouble(difference ->
                                        -Math.max(Math.abs(difference.before()), Math.abs(difference.after()))))
                                .limit(FOUND_SHOWN))
                .toList();
    }

    private record ArmSums(Arm arm, Supplier<List<Summary>> weights, Supplier<List<Summary>> weightless) {

        /** Returns the arm without the rows from which a stage took all weight. */
        Arm counted() {
            return new Arm(
                    arm.level(),
                    arm.description(),
                    arm.indicator(),
                    Math.round(
                            (double) arm.rows() * (1 - weightless.get().get(0).mean())));
        }
    }

    /** Asks for each covariate's correlation with a dose, before and after weighting. */
    private static Supplier<List<Balance.Difference>> correlations(
            Batch batch, Expr dose, Design covariates, Expr weight) {
        Design powers = Design.CONSTANT.with("dose", dose).with("dose^2", dose.squared());
        Design squares = covariates.map(Expr::squared);
        List<IntToDoubleFunction> found = Stream.of(Expr.one(), weight)
                .<IntToDoubleFunction>map(factor -> {
                    Batch.Total products = batch.crossProduct(powers, factor, covariates);
                    Supplier<double[]> spreads = new Once<>(batch.sum(factor, squares)::vector);
                    return j -> {
                        Matrix sums = products.sums();
                        double total = sums.get(0, 0);
                        double spread = (sums.get(2, 0) - Math.pow(sums.get(1, 0), 2) / total)
                                * (spreads.get()[j] - Math.pow(sums.get(0, j), 2) / total);
                        return spread > 0
                                ? (sums.get(1, j) - sums.get(1, 0) * sums.get(0, j) / total) / Math.sqrt(spread)
                                : 0;
                    };
                })
                .toList();
        return () -> IntStream.range(1, covariates.size())
                .mapToObj(j -> new Balance.Difference(
                        covariates.names().get(j),
                        found.get(0).applyAsDouble(j),
                        found.get(1).applyAsDouble(j)))
                .toList();
    }

    private static Balance.Weights weights(Arm arm, List<Summary> spread) {
        Summary last = spread.get(1);
        return new Balance.Weights(
                arm.level(),
                arm.rows(),
                effectiveSize(arm, spread.get(0)),
                effectiveSize(arm, last),
                last.min() / last.mean(),
                last.max() / last.mean());
    }

    /** Asks for the covariates' means in each of a fit's populations. */
    public static Supplier<List<Profile>> profiles(Batch batch, Fit fit, SampleTask task) {
        List<Supplier<Profile>> profiles = fit.populations().entrySet().stream()
                .map(own -> profile(batch, own.getKey(), fit.solution().bind(own.getValue()), task))
                .toList();
        return () -> profiles.stream().map(Supplier::get).toList();
    }

    public static Supplier<Profile> profile(Batch batch, String name, Expr weight, SampleTask task) {
        List<Covariate> covariates = reported(task);
        Batch.Total sums = batch.sum(weight, Covariate.mainEffects(covariates));
        return () -> profile(name, covariates, sums.vector());
    }

    private static Profile profile(String name, List<Covariate> covariates, double[] sums) {
        return new Profile(
                name,
                new LargeCategories(covariates)
                        .worst(
                                IntStream.range(0, covariates.size())
                                        .mapToObj(j -> {
                                            Summary all = covariates.get(j).summary();
                                            return new Profile.Mean(
                                                    covariates.get(j).name(),
                                                    all.mean() + all.deviation() * sums[j + 1] / sums[0],
                                                    all.mean(),
                                                    all.deviation());
                                        })
                                        .toList(),
                                Profile.Mean::covariate,
                                mean -> Math.abs(mean.within() - mean.overall()) / mean.deviation(),
                                (mean, line) ->
                                        new Profile.Mean(line, mean.within(), mean.overall(), mean.deviation())));
    }

    /** Returns what follows "rows" to name an arm. */
    public static String where(Balance balance, Balance.Weights arm) {
        return balance.isOfCorrelations() ? "" : " with " + balance.column() + " = " + arm.level();
    }

    public static double effectiveSize(Arm arm, Summary weights) {
        double variation = weights.deviation() / weights.mean();
        return arm.rows() / (1 + variation * variation);
    }
}
