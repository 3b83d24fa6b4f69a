package org.counterweight.estimators.learners.trees;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Proposes to grow a leaf, prune a twig, or change a twig's rule. New rules come from the prior, which then cancels. */
final class Moves {
    private static final double GROW = 0.3;
    private static final double PRUNE = 0.3;

    /** This share of the changes only shifts the cut, by up to a tenth of the feature's cuts. */
    private static final double SHIFT = 0.4;

    /**
     * A leaf or a twig, and what would take its place: a twig with a rule, or else a leaf.
     *
     * @param logOdds the log of the Metropolis-Hastings ratio without the likelihood
     */
    record Move(Tree.Node node, @Nullable Rule rule, double logOdds) {}

    private final List<Feature> features;
    private final RandomGenerator random;
    private final double[] cumulativeShares;

    Moves(List<Feature> features, RandomGenerator random) {
        this.features = features;
        this.random = random;
        cumulativeShares =
                IntStream.rangeClosed(1, features.size()).asDoubleStream().toArray();
    }

    /** Draws the features' shares given how often the trees split on each. */
    void redrawShares(int[] splits, double concentration) {
        double total = 0;
        for (int j = 0; j < splits.length; j++) {
            total += new GammaDistribution(random, concentration + splits[j], 1).sample();
            cumulativeShares[j] = total;
        }
    }

    /** Returns nothing where the move that was drawn is impossible, and the tree then stays as it is. */
    Optional<Move> propose(Tree tree) {
        List<Tree.Node> twigs = tree.twigs();
        double kind = twigs.isEmpty() ? 0 : random.nextDouble();
        int leaves = tree.leaves.size();
        if (kind < GROW) {
            Tree.Node leaf = tree.leaves.get(random.nextInt(leaves));
            int twigsAfter = twigs.size() + ((leaf.parent != null && leaf.parent.isTwig()) ? 0 : 1);
            return leaves == Tree.SLOTS
                    ? Optional.empty()
                    : rule(leaf).map(rule -> new Move(leaf, rule, logOddsOfGrowing(leaf.depth, leaves, twigsAfter)));
        }
        Tree.Node twig = twigs.get(random.nextInt(twigs.size()));
        if (kind < GROW + PRUNE) {
            return Optional.of(new Move(twig, null, -logOddsOfGrowing(twig.depth, leaves - 1, twigs.size())));
        }
        return (random.nextDouble() < SHIFT ? shifted(twig) : rule(twig)).map(rule -> new Move(twig, rule, 0));
    }

    private static double logOddsOfGrowing(int depth, int leavesBefore, int twigsAfter) {
        return Prior.logOddsOfTwig(depth)
                + Math.log(PRUNE / twigsAfter * leavesBefore / (leavesBefore == 1 ? 1 : GROW));
    }

    private Optional<Rule> rule(Tree.Node node) {
        int found = Arrays.binarySearch(cumulativeShares, random.nextDouble() * cumulativeShares[features.size() - 1]);
        int feature = found >= 0 ? found : -found - 1;
        int[] open = node.openCuts(feature, features.get(feature).cuts().length);
        return open[0] < open[1]
                ? Optional.of(new Rule(feature, open[0] + random.nextInt(open[1] - open[0])))
                : Optional.empty();
    }

    private Optional<Rule> shifted(Tree.Node twig) {
        int cuts = features.get(twig.rule.feature()).cuts().length;
        int[] open = twig.openCuts(twig.rule.feature(), cuts);
        int cut = twig.rule.cut()
                + (random.nextBoolean() ? 1 : -1) * (1 + random.nextInt(1 + random.nextInt(1 + cuts / 10)));
        return cut >= open[0] && cut < open[1] ? Optional.of(new Rule(twig.rule.feature(), cut)) : Optional.empty();
    }
}
