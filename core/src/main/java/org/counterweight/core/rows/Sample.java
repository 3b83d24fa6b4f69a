package org.counterweight.core.rows;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.jspecify.annotations.Nullable;

/**
 * Rows with their weights and clusters. Every sum that it computes carries the weight, so subgroups, folds and
 * bootstrap draws are the same rows under another weight. Formulas given to it must be bound to coefficients.
 */
public final class Sample {
    private final Rows rows;
    private final Kernel kernel;
    private final Expr weight;
    private final @Nullable Expr cluster;
    private final Map<List<Design>, double[][]> termSums = new ConcurrentHashMap<>();

    private Sample(Rows rows, Kernel kernel, Expr weight, @Nullable Expr cluster) {
        this.rows = rows;
        this.kernel = kernel;
        this.weight = weight;
        this.cluster = cluster;
    }

    /** Returns a sample of independent rows with weight 1. */
    public static Sample of(Rows rows, Kernel kernel) {
        return new Sample(rows, kernel, Expr.one(), null);
    }

    public Sample withWeight(Expr rowWeight) {
        return new Sample(rows, kernel, rowWeight, cluster);
    }

    /** Returns a sample in which rows with the same label, which must be consecutive, form a cluster. */
    public Sample withClusters(Expr label) {
        return new Sample(rows, kernel, weight, label);
    }

    public Sample withoutClusters() {
        return new Sample(rows, kernel, weight, null);
    }

    /** Returns a sample in which the rows that do not meet the condition have weight 0. */
    public Sample where(Expr condition) {
        return withWeight(weight.when(condition));
    }

    /** Returns a sample of about one row in {@code factor}; see {@link Rows#thinned}. */
    public Sample thinned(int factor) {
        return new Sample(rows.thinned(factor), kernel, weight, cluster);
    }

    /** Returns the number of rows, whatever their weight. */
    public long size() {
        return rows.count();
    }

    public Expr weight() {
        return weight;
    }

    public Optional<Expr> cluster() {
        return Optional.ofNullable(cluster);
    }

    /** Runs a pass of one's own, which must apply {@link #weight()} itself. */
    public <T> T run(Pass<T> pass) {
        return rows.run(pass);
    }

    /** Starts a batch of weighted sums that are computed in one pass. */
    public Batch batch() {
        return new Batch(this, kernel, termSums);
    }

    /** Returns the weighted sum of a formula. */
    public double sum(Expr formula) {
        return batch().sum(formula).scalar();
    }

    /** Returns each formula's weighted mean and spread, and its range over the rows with weight. */
    public List<Summary> summarise(List<Expr> formulas) {
        return batch().summarise(weight, formulas).get();
    }

    /**
     * Returns the covariance of the weighted sums of formulas with mean zero, such as influence values: the sum of
     * {@code (s f)(s f)'} over rows with weight s. With G clusters, {@code s f} is first summed within each, and the
     * result is multiplied by {@code G / (G - 1)}.
     */
    public double[][] covariance(List<Expr> formulas) {
        if (cluster != null) {
            return run(new ClusterPass(kernel, weight, cluster, List.copyOf(formulas)))
                    .covariance();
        }
        Design design =
                Design.of(Collections.nCopies(formulas.size(), ""), formulas).map(formula -> formula.when(weight));
        return run(new CrossProductPass(kernel, design, weight, weight, design));
    }
}
