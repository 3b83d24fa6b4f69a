package org.counterweight.estimators.learners.trees;

/**
 * The prior of Chipman, George and McCulloch (2010), with Linero's (2018) sparse shares of the splits. A rule takes its feature by
 * those shares, and its cut evenly among those that are open.
 *
 * @param leafDeviation the standard deviation of a leaf's value
 * @param leastLeaf the least weight of the rows in a leaf
 * @param concentration each feature's parameter in the Dirichlet prior of the shares
 */
record Prior(int trees, double leafDeviation, double leastLeaf, double concentration) {
    /** The noise's variance is scaled inverse chi-square with these degrees of freedom, ... */
    static final double NOISE_FREEDOM = 3;

    /** ... and this scale, which puts it below the response's own variance with chance 0.9. */
    static final double NOISE_SCALE = 0.1948;

    /** Returns the usual prior, under which the sum of the trees has this standard deviation. */
    static Prior of(int trees, double deviation) {
        return new Prior(trees, deviation / Math.sqrt(trees), 5, 0.1);
    }

    static double splitChance(int depth) {
        return 0.95 / ((1 + depth) * (1 + depth));
    }

    /** Returns the log odds of a node at a depth being a twig rather than a leaf. */
    static double logOddsOfTwig(int depth) {
        double leaf = 1 - splitChance(depth + 1);
        return Math.log(splitChance(depth) * leaf * leaf / (1 - splitChance(depth)));
    }

    /** Returns the log likelihood of a leaf, with its value integrated out, from its rows' weight and weighted sum of residuals. */
    double evidence(double weight, double sum, double noise) {
        double precision = precision(weight, noise);
        return 0.5 * (sum * sum / (noise * noise * precision) - Math.log(precision * leafDeviation * leafDeviation));
    }

    /** Returns the posterior precision of a leaf's value. */
    double precision(double weight, double noise) {
        return weight / noise + 1 / (leafDeviation * leafDeviation);
    }
}
