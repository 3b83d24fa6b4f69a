package org.counterweight.estimators.instrument;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.counterweight.core.InputException;
import org.counterweight.core.Phrases;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate.Category;
import org.counterweight.core.model.FirstStage;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Sample;

/**
 * Kolesár's instrument P: the treatment as the other rows predict it from the terms and the instruments, less the same from the terms alone. It is zero in a
 * row that no other can predict.
 */
final class LeaveOutInstrument {

    /** On Spark the driver holds the rows, and takes so many. */
    private static final long MOST_REMOTE = 5_000_000;

    final InMemory rows;
    final double[] weights;

    /** What the terms leave of the treatment and of the outcome. */
    final double[] treatment;

    final double[] outcome;

    /** P, and the same with no row left out, which is the instrument of two-stage least squares. */
    final double[] values;

    final double[] plain;

    final int instruments;
    final int terms;
    final long unpredicted;

    /** The clusters, or else the rows; and what is left out together. */
    final Split clusters;

    final Split groups;

    private final Split levels;

    /** What the other rows leave of the treatment, given the instruments. */
    private final double[] noise;

    LeaveOutInstrument(Task task, Design controls) {
        Sample sample = task.sample();
        if (!task.isLocal() && sample.size() > MOST_REMOTE) {
            throw new InputException(
                    "On Spark, predicting each row from the others takes at most " + Phrases.count(MOST_REMOTE, "row")
                            + ", which the driver holds. Estimate without Spark, or on fewer rows.");
        }
        rows = InMemory.of(task.isLocal() ? sample : sample.subset(Expr.one()), task.row());
        double[][] columns = rows.collect(List.of(
                sample.weight(), Exposure.of(task).value(), task.outcome().centred()));
        weights = columns[0];
        SparseRows.Parts own = SparseRows.Parts.of(
                rows,
                controls,
                task.categories().stream()
                        .filter(Category::swept)
                        .map(Category::code)
                        .toList());
        SparseRows.Parts added =
                SparseRows.Parts.of(rows, Variables.of(task, controls).instruments(), List.of());
        levels = added.largest(rows.size());
        List<LeaveOutRegression> fits = task.inParallel(
                "Fitting the treatment",
                2,
                job -> new LeaveOutRegression(
                        job == 0
                                ? new SparseRows(own, columns[1], columns[2])
                                : new SparseRows(added.and(own), columns[1]),
                        weights));
        terms = fits.get(0).rank();
        instruments = fits.get(1).rank() - terms;
        if (instruments <= 0) {
            throw FirstStage.irrelevant(task).because("the covariates determine it");
        }
        treatment = fits.get(0).residuals(0);
        outcome = fits.get(0).residuals(1);
        List<double[]> residuals = List.of(treatment, fits.get(1).residuals(0));
        Function<Split, List<double[]>> leftOut = split -> task.inParallel(
                "Predicting each row from the others", 2, job -> fits.get(job).leavingOut(split, residuals.get(job)));
        Split singly = Split.singly(rows.size());
        clusters = sample.cluster().map(label -> Split.of(rows.collect(label))).orElse(singly);
        // Where a cluster holds all of a level, as when one clusters by judge, nothing outside it predicts its rows.
        Optional<List<double[]>> byCluster = Optional.of(clusters)
                .filter(split -> split.count() < rows.size() && !levels.isWithin(split))
                .map(leftOut)
                .filter(left -> 2 * undefined(left.get(1)) < rows.size());
        groups = byCluster.isPresent() ? clusters : singly;
        List<double[]> left = byCluster.orElseGet(() -> leftOut.apply(singly));
        noise = left.get(1);
        values = new double[weights.length];
        plain = new double[weights.length];
        unpredicted = subtract(left.get(0), residuals.get(1));
    }

    /** Fills in both instruments from the residuals of the two fits, and returns how many rows have no P. */
    private long subtract(double[] leftByTerms, double[] plainNoise) {
        long count = 0;
        for (int i = 0; i < values.length; i++) {
            plain[i] = treatment[i] - plainNoise[i];
            values[i] = leftByTerms[i] - noise[i];
            if (Double.isNaN(values[i])) {
                values[i] = 0;
                noise[i] = Double.NaN;
                count++;
            }
        }
        return count;
    }

    private static long undefined(double[] values) {
        return Arrays.stream(values).filter(Double::isNaN).count();
    }

    /** Returns {@code sum[s a b]}. */
    double sum(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += weights[i] * a[i] * b[i];
        }
        return sum;
    }

    /** Returns the squared t statistic of P's effect on the treatment, with what is left out together as one unit. It is zero if that effect is negative. The {@link #pairs} of the clusters, with the treatment first, spare finding them again. */
    double strength(double[][] clusterPairs) {
        double[] totals = new double[groups.count()];
        for (int i = 0; i < values.length; i++) {
            totals[groups.of(i)] += values[i] == 0 ? 0 : weights[i] * values[i] * noise[i];
        }
        double variance = Math.max(0, (groups.equals(clusters) ? clusterPairs : pairs(groups, treatment))[0][0]);
        for (double total : totals) {
            variance += total * total;
        }
        return Math.pow(Math.max(0, sum(values, treatment)), 2) / variance;
    }

    /**
     * Returns what {@code sum[s P e]} gains in covariance, for each of some errors e, from pairs of units that predict each other (Chao, Swanson, Hausman,
     * Newey and Woutersen 2012). A unit's part c is its sum of e times its own pull on its prediction. The gain is the sum of the products of different
     * units' parts within each level of the largest instrument, over each level's share of the instruments. For one category alone that is their formula.
     */
    double[][] pairs(Split units, double[]... errors) {
        int size = errors.length;
        double[][] gain = new double[size][size];
        double[][] parts = new double[size + 1][units.count()];
        levels.forEach(
                weights, members -> addPairs(gain, addParts(parts, members, units, errors), parts, members, units));
        return gain;
    }

    /** Adds one level's rows to their units' parts, and last to their weights. Returns the level's weight. */
    private double addParts(double[][] parts, int[] members, Split units, double[][] errors) {
        double total = 0;
        for (int i : members) {
            total += weights[i];
            parts[errors.length][units.of(i)] += weights[i];
            for (int k = 0; k < errors.length && !Double.isNaN(noise[i]); k++) {
                parts[k][units.of(i)] += weights[i] * errors[k][i] * (plain[i] - values[i]);
            }
        }
        return total;
    }

    /** Adds each unit's products with the units before it in one level, and clears its parts for the next. */
    private void addPairs(double[][] gain, double total, double[][] parts, int[] members, Split units) {
        int size = gain.length;
        double share = (double) levels.count() / instruments;
        double[] sums = new double[size];
        double[] part = new double[size];
        for (int i : members) {
            int unit = units.of(i);
            double others = 1 - parts[size][unit] / total;
            parts[size][unit] = 0;
            for (int k = 0; k < size; k++) {
                part[k] = others > 1e-9 ? parts[k][unit] / others : 0;
                parts[k][unit] = 0;
            }
            for (int k = 0; k < size; k++) {
                for (int j = 0; j < size; j++) {
                    gain[k][j] += (part[k] * sums[j] + sums[k] * part[j]) * share;
                }
            }
            for (int k = 0; k < size; k++) {
                sums[k] += part[k];
            }
        }
    }
}
