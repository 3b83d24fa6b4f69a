package org.counterweight.estimators.learners.trees;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;

/** The sampler against distributions that can be computed exactly. */
class ChainTest {
    private static final double NOISE = 0.5;
    private static final double[] RESPONSE = {0.3, -0.4, 1.1, 0.2, -0.9, 1.6, 0.1, 0.8};
    private static final double[] WEIGHTS = {1, 2, 0.5, 1, 1.5, 1, 0.5, 0.5};
    private static final List<Feature> FEATURES = List.of(
            Feature.of("a", new double[] {0, 1, 2, 3, 0, 1, 2, 3}, 200),
            Feature.of("b", new double[] {0, 0, 0, 0, 1, 1, 1, 1}, 200));

    /** A tree, its prior chance, and its leaves' rows. */
    private record Listed(String shape, double prior, List<List<Integer>> leaves) {}

    /** Lists every tree on a box of cuts. A rule whose feature has no open cut is impossible. */
    private static List<Listed> trees(List<Integer> rows, int depth, int[][] open) {
        double split = 0.95 / Math.pow(1 + depth, 2);
        List<Listed> trees = new ArrayList<>(List.of(new Listed(".", 1 - split, List.of(rows))));
        for (int j = 0; j < 2; j++) {
            for (int cut = open[j][0]; cut < open[j][1]; cut++) {
                Rule rule = new Rule(j, cut);
                Map<Boolean, List<Integer>> sides = rows.stream()
                        .collect(Collectors.partitioningBy(
                                row -> FEATURES.get(rule.feature()).bin(row) > rule.cut()));
                int[][] below = open.clone();
                int[][] above = open.clone();
                below[j] = new int[] {open[j][0], cut};
                above[j] = new int[] {cut + 1, open[j][1]};
                for (Listed left : trees(sides.get(false), depth + 1, below)) {
                    for (Listed right : trees(sides.get(true), depth + 1, above)) {
                        trees.add(new Listed(
                                rule + left.shape + right.shape,
                                split / 2 / (open[j][1] - open[j][0]) * left.prior * right.prior,
                                Stream.concat(left.leaves.stream(), right.leaves.stream())
                                        .toList()));
                    }
                }
            }
        }
        return trees;
    }

    private static String shape(FixedTree tree) {
        return tree.rule() == null
                ? "."
                : tree.rule()
                        + shape(tree.children().get(0))
                        + shape(tree.children().get(1));
    }

    /** Given its trees' shapes, the response is multivariate normal. Returns its density and the posterior mean of the sum in each row. */
    private static double[] densityAndMeans(List<Listed> forest, double leafVariance) {
        RealMatrix signal = MatrixUtils.createRealMatrix(8, 8);
        forest.forEach(tree -> tree.leaves.forEach(
                leaf -> leaf.forEach(i -> leaf.forEach(k -> signal.addToEntry(i, k, leafVariance)))));
        LUDecomposition total = new LUDecomposition(signal.add(MatrixUtils.createRealDiagonalMatrix(
                Arrays.stream(WEIGHTS).map(weight -> NOISE / weight).toArray())));
        RealVector solved = total.getSolver().solve(new ArrayRealVector(RESPONSE));
        return signal.operate(solved)
                .append(Math.exp(-solved.dotProduct(new ArrayRealVector(RESPONSE)) / 2)
                        / Math.sqrt(total.getDeterminant()))
                .toArray();
    }

    private static List<Listed> all() {
        return trees(IntStream.range(0, 8).boxed().toList(), 0, new int[][] {{0, 3}, {0, 1}});
    }

    private static void assertFrequencies(double noise, ToDoubleFunction<Listed> mass) {
        Chain chain = new Chain(
                FEATURES, WEIGHTS, RESPONSE.clone(), new Prior(1, 0.8, 0, 1), (residuals, random) -> noise, 1);
        int sweeps = 400_000;
        Map<String, Double> found = new HashMap<>();
        for (int sweep = 0; sweep < sweeps; sweep++) {
            chain.sweep(false);
            found.merge(shape(chain.draw().get(0)), 1.0 / sweeps, Double::sum);
        }
        double total = all().stream().mapToDouble(mass).sum();
        assertThat(all().stream()
                                .mapToDouble(tree -> Math.abs(
                                        found.getOrDefault(tree.shape, 0.0) - mass.applyAsDouble(tree) / total))
                                .sum()
                        / 2)
                .isLessThan(0.015);
    }

    @Test
    void oneTreesShapesHaveTheirExactPosterior() {
        assertFrequencies(NOISE, tree -> tree.prior * densityAndMeans(List.of(tree), 0.64)[8]);
    }

    @Test
    void aFlatLikelihoodLeavesThePrior() {
        assertFrequencies(1e12, Listed::prior);
    }

    @Test
    void twoTreesSumHasItsExactPosteriorMean() {
        List<Listed> allowed = all().stream()
                .filter(tree -> tree.leaves.stream()
                        .allMatch(leaf ->
                                leaf.stream().mapToDouble(row -> WEIGHTS[row]).sum() >= 1.5))
                .toList();
        double[] exact = new double[9];
        for (Listed first : allowed) {
            for (Listed second : allowed) {
                double[] given = densityAndMeans(List.of(first, second), 0.36);
                Arrays.setAll(
                        exact, row -> exact[row] + first.prior * second.prior * given[8] * (row < 8 ? given[row] : 1));
            }
        }
        Chain chain = new Chain(
                FEATURES, WEIGHTS, RESPONSE.clone(), new Prior(2, 0.6, 1.5, 1), (residuals, random) -> NOISE, 1);
        double[] means = new double[8];
        for (int sweep = 0; sweep < 200_000; sweep++) {
            chain.sweep(false);
            double[] sums = FixedTree.sum(chain.draw(), FEATURES, 8);
            Arrays.setAll(means, row -> means[row] + sums[row] / 200_000);
        }
        assertThat(means)
                .containsExactly(
                        Arrays.stream(exact, 0, 8).map(sum -> sum / exact[8]).toArray(), within(0.01));
    }

    /** Without a least leaf only the root's rule is free of truncation, and its feature has a share that is uniform under Dirichlet(1, 1). */
    @Test
    void aFlatLikelihoodLeavesTheSharesAndTheLeavesPrior() {
        double[] many = IntStream.range(0, 200).asDoubleStream().toArray();
        Chain chain = new Chain(
                List.of(Feature.of("a", many, 200), Feature.of("b", many, 200)),
                new double[200],
                new double[200],
                new Prior(2, 0.7, 0, 1),
                (residuals, random) -> 1,
                1);
        double same = 0;
        double both = 0;
        double squares = 0;
        for (int sweep = 0; sweep < 100_000; sweep++) {
            chain.sweep(true);
            List<FixedTree> draw = chain.draw();
            squares += Math.pow(
                            draw.stream()
                                    .mapToDouble(tree -> Stream.iterate(
                                                    tree,
                                                    node -> node.children().get(0))
                                            .filter(node -> node.rule() == null)
                                            .findFirst()
                                            .orElseThrow()
                                            .value())
                                    .sum(),
                            2)
                    / 100_000;
            if (draw.get(0).rule() != null && draw.get(1).rule() != null) {
                both++;
                same += draw.get(0).rule().feature() == draw.get(1).rule().feature() ? 1 : 0;
            }
        }
        assertThat(same / both).isCloseTo(2.0 / 3, within(0.02));
        assertThat(squares).isCloseTo(2 * 0.49, within(0.02));
    }

    /** With no split possible, the probit's one leaf has a posterior in one dimension. */
    @Test
    void aProbitsLeafHasItsExactPosterior() {
        double[] response = {1, 1, 1, 0, 1, 1, 0, 1};
        NormalDistribution normal = new NormalDistribution();
        double[] exact = new double[3];
        for (double value = -6; value < 6; value += 0.01) {
            double mass = normal.density(value / 1.5)
                    * Math.pow(normal.cumulativeProbability(value - 0.4), 6)
                    * Math.pow(normal.cumulativeProbability(0.4 - value), 2);
            for (int power = 0; power < 3; power++) {
                exact[power] += mass * Math.pow(value, power);
            }
        }
        Chain chain = new Chain(
                FEATURES,
                new double[] {1, 1, 1, 1, 1, 1, 1, 1},
                new double[8],
                new Prior(1, 1.5, 8, 1),
                Noise.probit(response, 0.4),
                1);
        SummaryStatistics leaf = new SummaryStatistics();
        for (int sweep = 0; sweep < 100_000; sweep++) {
            chain.sweep(false);
            leaf.addValue(chain.draw().get(0).value());
        }
        assertThat(leaf.getMean()).isCloseTo(exact[1] / exact[0], within(0.01));
        assertThat(leaf.getVariance()).isCloseTo(exact[2] / exact[0] - Math.pow(exact[1] / exact[0], 2), within(0.01));
    }

    @Test
    void cutsPartTiesAndSkewEvenly() {
        double[] values = new Random(1)
                .doubles(5000)
                .map(u -> u < 0.6 ? 0 : Math.exp(20 * u))
                .toArray();
        Feature feature = Feature.of("x", values, 200);
        assertThat(feature.cuts().length).isBetween(190, 200);
        assertThat(IntStream.range(0, 5000))
                .allMatch(row -> feature.bin(row)
                        == Arrays.stream(feature.cuts())
                                .filter(cut -> values[row] > cut)
                                .count());
    }
}
