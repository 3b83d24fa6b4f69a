package org.counterweight.bases.search;

import java.util.Optional;

/** How much less a candidate's t statistic shows than it would with independent rows and the same noise in each. */
final class Evidence {
    /** Clusters count only where they multiply the variance by this, so that idle ones seldom change what is found. */
    private static final double CLUSTERED = 3;

    private Evidence() {}

    /**
     * Returns the factor, at least 1, by which a candidate's variance exceeds the usual one.
     *
     * <p>The robust variance is taken before the candidate is added, which bounds its statistic by the number of rows that it rests on. It
     * is halved, since it is noisy itself. A term with a long tail rests on few rows however true it is, so each row is judged by the
     * others' fit instead.
     */
    static double discount(Regression regression, SearchedRows rows, Regression.Column candidate, boolean longTailed) {
        double[] weights = rows.weights();
        double[] residuals = regression.residuals();
        double[] own = candidate.remainder();
        double squares = Sweeps.dot(weights, own, own);
        double slope = Sweeps.dot(weights, own, residuals) / squares;
        double usual = regression.noise() * squares;
        double robust = Sweeps.squaredProducts(weights, own, residuals) / Pursuit.P("half", 2);
        double clustered = 0;
        if (Pursuit.P("eff", 0) > 0 || longTailed || rows.clusters().isPresent()) {
            double[] scores = new double[own.length];
            double jackknifed = 0;
            for (int i = 0; i < own.length; i++) {
                scores[i] = own[i] * (residuals[i] - slope * own[i]);
                double leftOut = weights[i] * scores[i] / (1 - weights[i] * own[i] * own[i] / squares);
                jackknifed += leftOut * leftOut;
            }
            double independent = Math.max(usual, jackknifed);
            double eff = squares * squares / Sweeps.squaredProducts(weights, own, own);
 robust = longTailed ? jackknifed : Pursuit.P("eff", 0) > 0 && eff >= Pursuit.P("eff", 0) ? Math.min(robust, jackknifed) : robust;
            clustered = rows.clusters()
                    .map(clusters -> clusters.totals(scores))
                    .map(totals -> Sweeps.dot(totals, totals))
                    .filter(variance -> variance > CLUSTERED * independent)
                    .orElse(0.0);
        }
        return Math.max(Math.max(usual, robust), clustered) / usual;
    }
}
