package org.counterweight.estimators.learners.trees;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Summary;

/**
 * The posterior of the propensity, and of each row's mean outcome in either arm, on the standardised outcome's scale.
 *
 * @param trends each arm's {@link Trend}, by row
 * @param draws by chain, what each draw adds to those, by arm and row. They are floats, as there are many
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Surfaces(
        double[] propensity,
        double[][] trends,
        List<List<float[][]>> draws,
        Map<String, Double> treatmentShares,
        Map<String, Double> outcomeShares) {
    private static final int PROPENSITY_CHAINS = 2;
    private static final SumOfTrees.Schedule PROPENSITY = new SumOfTrees.Schedule(50, 300, 25, 8);
    private static final int OUTCOME_CHAINS = 4;
    private static final SumOfTrees.Schedule OUTCOME = new SumOfTrees.Schedule(100, 400, 25, 6);

    static Surfaces of(Task task) {
        InMemory rows = task.inMemory();
        Covariate outcome = task.outcome();
        Summary range = outcome.summary();
        List<Feature> covariates = Feature.of(Feature.covariates(task), rows, SumOfTrees.CUTS);
        OutcomeModel trend = Trend.of(task, covariates);
        double[][] columns = rows.collect(List.of(
                task.treatment().indicator(),
                outcome.isIndicator()
                        ? outcome.value().is(range.max())
                        : outcome.centred().minus(trend.observed(task.treatment())),
                task.sample().weight()));

        long seed = task.settings().seed();

        SumOfTrees treatment = new SumOfTrees(covariates, columns[0], columns[2], true, PROPENSITY);
        record Chances(List<List<FixedTree>> draws, double[] means) {}
        List<Chances> chances =
                task.inSteps("Trees for the treatment", PROPENSITY_CHAINS, PROPENSITY.sweeps(), (chain, step) -> {
                    List<List<FixedTree>> draws = treatment.sample(Keys.derive(seed, -1 - chain), step);
                    return new Chances(draws, treatment.predict(draws, covariates));
                });
        double[] propensity = IntStream.range(0, rows.size())
                .mapToDouble(row -> chances.stream()
                        .mapToDouble(chain -> chain.means[row])
                        .average()
                        .orElseThrow())
                .toArray();

        List<Feature> features = new ArrayList<>(List.of(
                Feature.of(task.treatment().column(), columns[0], 1),
                Feature.of("(propensity)", propensity, SumOfTrees.CUTS)));
        features.addAll(covariates);

        SumOfTrees response = new SumOfTrees(features, columns[1], columns[2], outcome.isIndicator(), OUTCOME);
        DoubleUnaryOperator centred = sum -> outcome.isIndicator()
                ? range.min() - range.mean() + (range.max() - range.min()) * response.mean(sum)
                : response.mean(sum);
        record Means(List<List<FixedTree>> draws, List<float[][]> byArm) {}
        List<Means> means = task.inSteps("Trees for the outcome", OUTCOME_CHAINS, OUTCOME.sweeps(), (chain, step) -> {
            List<List<FixedTree>> draws = response.sample(Keys.derive(seed, chain), step);
            return new Means(
                    draws,
                    draws.stream()
                            .map(draw -> inEitherArm(
                                    draw, features, value -> centred.applyAsDouble(value) / range.deviation()))
                            .toList());
        });
        return new Surfaces(
                propensity,
                rows.collect(Stream.of(trend.control(), trend.treated())
                        .map(arm -> arm.times(1 / range.deviation()))
                        .toList()),
                means.stream().map(Means::byArm).toList(),
                treatment.shares(
                        chances.stream().flatMap(chain -> chain.draws.stream()).toList()),
                response.shares(
                        means.stream().flatMap(chain -> chain.draws.stream()).toList()));
    }

    /** The first feature is the treatment. Most trees do not use it, and are walked once. */
    private static float[][] inEitherArm(List<FixedTree> draw, List<Feature> features, DoubleUnaryOperator mean) {
        int size = features.get(0).bins().length;
        Map<Boolean, List<FixedTree>> trees = draw.stream()
                .collect(Collectors.partitioningBy(tree -> tree.rules().anyMatch(rule -> rule.feature() == 0)));
        double[] common = FixedTree.sum(trees.getOrDefault(false, List.of()), features, size);
        float[][] means = new float[2][size];
        for (int arm = 0; arm < 2; arm++) {
            List<Feature> assigned = new ArrayList<>(features);
            byte[] bins = new byte[size];
            Arrays.fill(bins, (byte) arm);
            assigned.set(0, new Feature("", features.get(0).cuts(), bins));
            double[] own = FixedTree.sum(trees.getOrDefault(true, List.of()), assigned, size);
            for (int row = 0; row < size; row++) {
                means[arm][row] = (float) mean.applyAsDouble(common[row] + own[row]);
            }
        }
        return means;
    }

    /** Returns the posterior mean of an arm's outcome in each row. */
    double[] mean(int arm) {
        double[] means = trends[arm].clone();
        List<float[][]> all = draws.stream().flatMap(List::stream).toList();
        for (float[][] draw : all) {
            for (int row = 0; row < means.length; row++) {
                means[row] += (double) draw[arm][row] / all.size();
            }
        }
        return means;
    }

    /** Returns, for each chain's draws in turn, the sum over rows of an arm's mean outcome times a factor. */
    double[][] sums(int arm, double[] factors) {
        return draws.stream()
                .map(chain -> chain.stream()
                        .mapToDouble(draw -> {
                            double sum = 0;
                            for (int row = 0; row < factors.length; row++) {
                                sum += factors[row] * draw[arm][row];
                            }
                            return sum;
                        })
                        .toArray())
                .toArray(double[][]::new);
    }
}
