package org.counterweight.estimators.learners.trees;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.algebra.Keys;

/** What least squares on an estimator's terms leaves of the outcome in one arm, as boosted trees on two folds predict it. */
final class Leftover {
    private final List<Boosting> folds;
    private final double[] predictions;
    private final double explained;

    /** The members are the rows from which each fold learnt. */
    Leftover(List<Boosting> folds, List<int[]> members, List<Feature> features, double[] residuals) {
        this.folds = folds;
        List<double[]> byFold =
                folds.stream().map(fold -> fold.predict(features)).toList();
        predictions = average(byFold);
        double before = 0;
        double after = 0;
        for (int fold = 0; fold < 2; fold++) {
            for (int row : members.get(fold)) {
                predictions[row] = byFold.get(1 - fold)[row];
                before += residuals[row] * residuals[row];
                after += (residuals[row] - predictions[row]) * (residuals[row] - predictions[row]);
            }
        }
        // The outcome is standardised, so residuals this small are rounding error.
        explained = before > 1e-12 * residuals.length ? 1 - after / before : 0;
    }

    /**
     * Splits the rows with weight in two by their clusters' labels, unless that is lopsided. Trees would otherwise learn each cluster's own error from
     * the covariates that its rows share.
     */
    static Optional<List<int[]>> byCluster(double[] labels, double[] weights, long seed) {
        List<int[]> folds = IntStream.range(0, 2)
                .mapToObj(fold -> IntStream.range(0, labels.length)
                        .filter(row -> weights[row] != 0
                                && (Keys.derive(seed, Double.doubleToLongBits(labels[row])) & 1) == fold)
                        .toArray())
                .toList();
        int first = folds.get(0).length;
        int second = folds.get(1).length;
        return Optional.of(folds).filter(both -> 9L * Math.min(first, second) > Math.max(first, second));
    }

    /** Splits the rows with weight in two. It goes by the order of the residuals, so that the order of the rows does not matter. */
    static List<int[]> folds(double[] residuals, double[] weights, long seed) {
        int[] members = IntStream.range(0, residuals.length)
                .filter(row -> weights[row] != 0)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> residuals[row]))
                .mapToInt(Integer::intValue)
                .toArray();
        return IntStream.range(0, 2)
                .mapToObj(fold -> IntStream.range(0, members.length)
                        .filter(k -> (Keys.derive(seed, k / 2) & 1) == ((k + fold) & 1))
                        .map(k -> members[k])
                        .toArray())
                .toList();
    }

    private static double[] average(List<double[]> byFold) {
        return IntStream.range(0, byFold.get(0).length)
                .mapToDouble(row -> (byFold.get(0)[row] + byFold.get(1)[row]) / 2)
                .toArray();
    }

    /** Returns the share of the residuals' variance that is predicted out of fold. */
    double explained() {
        return explained;
    }

    /** Returns the predictions in the rows that were sampled, out of fold in the arm's own. */
    double[] predictions() {
        return predictions.clone();
    }

    double[] predict(List<Feature> others) {
        return average(folds.stream().map(fold -> fold.predict(others)).toList());
    }

    double gain(int feature) {
        return folds.get(0).gain(feature) + folds.get(1).gain(feature);
    }
}
