package org.counterweight.bases.search;

import java.util.stream.IntStream;

/** A product that may join a regression, and what it is worth there. */
final class Candidate {
    /** Clusters count only where they multiply the variance by this, so that idle ones seldom change what is found. */
    private static final double CLUSTERED = 3;

    private final Regression regression;
    private final Product product;
    private final Regression.Column column;
    private final double price;
    private final boolean longTailed;

    /** The factor, at least 1, by which its variance exceeds what independent rows with the same noise would give. */
    private double discount = 1;

    Candidate(Regression regression, Product product, double[] arm, double price, boolean longTailed) {
        this.regression = regression;
        this.product = product;
        this.price = price;
        this.longTailed = longTailed;
        column = regression.column(into -> product.fill(into, arm, 0, into.length));
    }

    Product product() {
        return product;
    }

    Regression.Column column() {
        return column;
    }

    /** Returns the squared t statistic that it must have to be added. */
    double price() {
        return price;
    }

    double discount() {
        return discount;
    }

    void setDiscount(double factor) {
        discount = factor;
    }

    /** Returns the squared t statistic that it would have if it were added. */
    double statistic() {
        double gain = column.gain();
        double left = Math.max(1e-12, 1 - gain / regression.sumOfSquares());
        return gain / (regression.noise() * left * discount);
    }

    /**
     * Measures its discount, which costs a sweep of the rows.
     *
     * <p>The robust variance is taken before it is added, which bounds its statistic by the number of rows that it rests on. That variance
     * is halved, since it is noisy itself. A term with a long tail rests on few rows however true it is, so each row is judged by the others'
     * fit instead.
     */
    void measureDiscount(SearchedRows rows) {
        double[] weights = rows.weights();
        double[] residuals = regression.residuals();
        double[] own = column.remainder();
        double squares = Sweeps.dot(weights, own, own);
        double usual = regression.noise() * squares;
        double robust = Sweeps.squaredProducts(weights, own, residuals) / 2;
        double clustered = 0;
        if (longTailed || rows.clusters().isPresent()) {
            double[] scores = new double[own.length];
            double jackknifed = Sweeps.scores(
                    scores, weights, own, residuals, Sweeps.dot(weights, own, residuals) / squares, squares);
            robust = longTailed ? jackknifed : robust;
            clustered = rows.clusters()
                    .map(clusters -> clusters.totals(scores))
                    .map(totals -> Sweeps.dot(totals, totals))
                    .filter(variance -> variance > CLUSTERED * Math.max(usual, jackknifed))
                    .orElse(0.0);
        }
        double between = rows.units(product)
                .map(units -> between(units, own, rows.sharedCount()))
                .orElse(0.0);
        discount = Math.max(Math.max(usual, robust), Math.max(clustered, between)) / usual;
    }

    /** Returns the variance that a search of the clusters' means would take: the usual one or half the robust one, both before it is added. */
    private double between(Groups units, double[] own, int covariates) {
        double[] residuals = regression.residuals();
        double[] totals = units.totals(own);
        double[] scores = units.totals(IntStream.range(0, own.length)
                .mapToDouble(i -> own[i] * residuals[i])
                .toArray());
        double spare = Math.max(1, units.count() - 1 - covariates - regression.size());
        return Math.max(units.meanSquare(residuals) * Sweeps.dot(totals, totals), Sweeps.dot(scores, scores) / 2)
                * units.count()
                / spare;
    }
}
