package org.counterweight.core.rows;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;

/**
 * Rows with their weights and clusters. Every sum that it computes carries the weight, so subgroups, folds and
 * bootstrap draws are the same rows under another weight. Formulas given to it must be bound to coefficients.
 */
public final class Sample {
    private final Rows rows;
    private final Kernel kernel;
    private final Expr weight;
    private final Dependence dependence;
    private final Map<List<Design>, Batch.Total> termSums = new ConcurrentHashMap<>();

    private Sample(Rows rows, Kernel kernel, Expr weight, Dependence dependence) {
        this.rows = rows;
        this.kernel = kernel;
        this.weight = weight;
        this.dependence = dependence;
    }

    /** Returns a sample of independent rows with weight 1. */
    public static Sample of(Rows rows, Kernel kernel) {
        return new Sample(rows, kernel, Expr.one(), Dependence.NONE);
    }

    public Sample withWeight(Expr rowWeight) {
        return new Sample(rows, kernel, rowWeight, dependence);
    }

    /** Returns a sample in which rows with the same label, which must be consecutive, form a cluster. */
    public Sample withClusters(Expr label) {
        return new Sample(rows, kernel, weight, new Dependence(label, null, dependence.strata()));
    }

    /** Returns a sample that is clustered in two ways. The rows must be in the order of the first label, and then of the second. */
    public Sample withClusters(Expr first, Expr second) {
        return new Sample(rows, kernel, weight, new Dependence(first, second, null));
    }

    /**
     * Returns a sample whose clusters, or else rows, were drawn within strata.
     *
     * @param units the number of those in each row's stratum. One that is alone is measured from the overall mean
     * @param freedom the design's degrees of freedom
     */
    public Sample withStrata(Expr label, Expr units, long freedom) {
        return new Sample(
                rows,
                kernel,
                weight,
                new Dependence(dependence.cluster(), null, new Dependence.Strata(label, units, freedom)));
    }

    /** Returns the design's degrees of freedom, if there are strata. */
    public OptionalLong freedomWithinStrata() {
        Dependence.Strata strata = dependence.strata();
        return strata == null ? OptionalLong.empty() : OptionalLong.of(strata.freedom());
    }

    /** Returns the labels of the second set of clusters, if there is one. Their rows may lie anywhere. */
    public Optional<Expr> crossedCluster() {
        return Optional.ofNullable(dependence.crossed());
    }

    /** Returns a sample of independent rows, without clusters or strata. */
    public Sample withoutClusters() {
        return new Sample(rows, kernel, weight, Dependence.NONE);
    }

    /** Returns whether there are neither clusters nor strata. */
    public boolean isIndependent() {
        return dependence.equals(Dependence.NONE);
    }

    /** Returns a sample in which the rows that do not meet the condition have weight 0. */
    public Sample where(Expr condition) {
        return withWeight(weight.when(condition));
    }

    /** Returns a sample of about one row in {@code factor}; see {@link Rows#thinned}. */
    public Sample thinned(int factor) {
        return new Sample(rows.thinned(factor), kernel, weight, dependence);
    }

    /**
     * Returns a sample that is {@link #thinned} by a factor, if that leaves so many rows. Where the rows are not remote,
     * a factor down to 4 may serve instead.
     */
    public Optional<Sample> thinnedAtMost(int factor, long leastRows) {
        int possible = (int) Math.min(factor, size() / Math.max(1, leastRows));
        return possible >= (isRemote() ? factor : Math.min(factor, 4))
                ? Optional.of(thinned(possible))
                : Optional.empty();
    }

    /** Returns the {@link Rows#subset} that meets a condition, as independent rows with the same weights. */
    public Sample subset(Expr condition) {
        return new Sample(rows.subset(condition), kernel, weight, Dependence.NONE);
    }

    /** Returns the number of rows, whatever their weight. */
    public long size() {
        return rows.count();
    }

    /** Returns {@link Rows#isRemote}. */
    public boolean isRemote() {
        return rows.isRemote();
    }

    public Expr weight() {
        return weight;
    }

    public Optional<Expr> cluster() {
        return Optional.ofNullable(dependence.cluster());
    }

    /** Returns the labels of the clusters, in each of their ways, and of the strata. */
    public List<Expr> designLabels() {
        return Stream.of(
                        dependence.cluster(),
                        dependence.crossed(),
                        dependence.strata() == null ? null : dependence.strata().label())
                .filter(Objects::nonNull)
                .toList();
    }

    /** Runs a pass of one's own, which must apply {@link #weight()} itself. */
    public <T> T run(Pass<T> pass) {
        return rows.run(pass);
    }

    /** Starts a batch of weighted sums that are computed in one pass. */
    public Batch batch() {
        return new Batch(this, rows, kernel, termSums);
    }

    /** Returns the weighted sum of a formula. */
    public double sum(Expr formula) {
        return batch().sum(formula).scalar();
    }

    /** Returns the factored {@code sum[s f u u']} of some terms u, less those that keep under a share of their sum of squares. */
    public OrderedCholesky gram(Design terms, Expr factor, double share) {
        return OrderedCholesky.of(batch().crossProduct(terms, factor, terms).sums(), share);
    }

    /** Returns each formula's weighted mean and spread, and its range over the rows with weight. */
    public List<Summary> summarise(List<Expr> formulas) {
        return batch().summarise(weight, formulas).get();
    }

    /**
     * Returns the covariance of the weighted sums of formulas with mean zero, such as influence values: the sum of
     * {@code (s f)(s f)'} over rows with weight s. With G clusters, {@code s f} is first summed within each, and the
     * result is multiplied by {@code G / (G - 1)}. Within strata that is done in each, about its mean. With two sets of
     * clusters it is the first's and the second's, less that of their combinations.
     */
    public double[][] covariance(List<Expr> formulas) {
        return batch().covariance(formulas).get();
    }

    Dependence dependence() {
        return dependence;
    }
}
