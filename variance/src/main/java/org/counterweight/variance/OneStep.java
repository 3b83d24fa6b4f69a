package org.counterweight.variance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.internal.Compact;
import org.counterweight.core.internal.Omission;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/**
 * The sandwich, in which each cluster that matters is judged by one Newton step away from it. The rest keep their sandwich totals, so the
 * cost is one pass whatever the number of clusters.
 */
final class OneStep implements Gauge {
    /**
     * How much of a cluster's Jacobian leaves with it. All of it would be the jackknife, which is too wide for few clusters, and a half about
     * Bell and McCaffrey's correction, which is too narrow for unequal ones.
     */
    static final double SHARE = 0.7;
    /** The most clusters that take a step, and the degrees of freedom beyond which none does. */
    static final int MOST = 200;
    /** With so many degrees of freedom for each coefficient, leverage changes a standard error by about half a percent. */
    static final int PER_COEFFICIENT = 200;
    /** A row that alone determines a coefficient has leverage 1, and no residual to restore. */
    private static final double MOST_LEVERAGE = 0.9;

    private final List<Way> ways = new ArrayList<>();
    private final Expr widening;

    /** One set of clusters, and those of them that take a step. */
    private record Way(Grouping grouping, List<Double> labels, Omission omission) {}

    OneStep(Fit fit, Task task, Sides sides) {
        Solution solution = fit.solution();
        Influences headline = Influences.of(task, sides, solution, List.of(fit.target()));
        Batch batch = solution.sample().batch();
        List<Grouping> groupings = Grouping.of(solution.sample(), task);
        List<Supplier<Tally>> asked = groupings.stream()
                .map(grouping -> headline.tally(batch, grouping.listing(affordable(solution))))
                .toList();
        double least = Double.POSITIVE_INFINITY;
        for (int way = 0; way < asked.size(); way++) {
            Tally census = asked.get(way).get();
            Grouping grouping = groupings.get(way);
            double freedom = census.account(0).freedom();
            least = Math.min(least, freedom);
            // A light row has little leverage, but a light cluster may have much in a covariate.
            List<Double> labels = freedom <= MOST ? census.heaviest(grouping.isRows() ? 0.5 / MOST : 0) : List.of();
            ways.add(new Way(
                    grouping.keeping(labels),
                    labels,
                    new Omission(
                            grouping.label()
                                    .position(labels.stream()
                                            .mapToDouble(Double::doubleValue)
                                            .toArray()),
                            labels.size(),
                            SHARE)));
        }
        double freedom = least;
        widening = fit.leverage()
                .filter(leverage -> freedom < (double) PER_COEFFICIENT * (double) leverage.rank())
                .map(leverage -> widening(leverage.unseen().get()))
                .orElse(Expr.one());
    }

    /** Returns {@code 1 / (1 - h)}. */
    static Expr widening(Expr leverage) {
        return leverage.isZero()
                ? Expr.one()
                : Expr.one().dividedBy(leverage.clamped(0, MOST_LEVERAGE).complement());
    }

    /** Returns how many clusters' Jacobians take a few seconds and a few hundred megabytes at most. */
    private static int affordable(Solution solution) {
        List<Parameter> parameters = solution.steps().stream()
                .flatMap(step -> step.parameters().stream())
                .toList();

        double all = parameters.stream().mapToDouble(Parameter::size).sum();
        double dense = parameters.stream()
                .mapToDouble(parameter -> parameter.size()
                        - parameter
                                .design()
                                .compact()
                                .large()
                                .map(Compact.Family::codes)
                                .orElse(0))
                .map(size -> Math.max(1, size))
                .sum();
        return (int) Math.min(MOST, Math.min(2e7 / (all * dense), 2e10 / (all * dense * dense)));
    }

    @Override
    public Supplier<Reading> read(Batch batch, Solution solution, List<Expr> targets, Influences influences) {
        Sample sample = solution.sample();
        Supplier<double[][]> sandwich = batch.covariance(influences.formulas());
        List<Supplier<Tally>> asked = ways.stream()
                .map(way -> influences.tally(batch, way.grouping, widening))
                .toList();
        return () -> {
            Reading reading = new Reading(
                    sandwich.get(), asked.stream().map(Supplier::get).toList(), sample);
            boolean stratified = sample.freedomWithinStrata().isPresent();
            // Only there is the covariance the sum of the clusters' products, which can be replaced one by one.
            boolean plain = ways.size() == 1 && !stratified;
            for (int w = 0; w < ways.size(); w++) {
                Tally tally = reading.tallies().get(w);
                List<double[]> before = IntStream.range(0, targets.size())
                        .mapToObj(j -> tally.account(j).variances())
                        .toList();
                step(ways.get(w), tally, solution, targets, plain ? reading.covariance() : new double[0][]);
                for (int j = 0; j < targets.size(); j++) {
                    Account account = tally.account(j);
                    double earlier = plain
                            ? account.variance()
                            : Arrays.stream(before.get(j)).sum();
                    account.floor(
                            before.get(j), tally.share(), influences.known().get(j));
                    account.widen();
                    reading.rescale(
                            j,
                            ways.size() == 1
                                    ? account.variance() / earlier
                                    : 1 + Math.max(0, account.variance() - earlier) / reading.covariance()[j][j]);
                }
            }
            return reading;
        };
    }

    /** Replaces the totals of the clusters that take a step, in the tally and in a covariance that may be empty. Equal clusters keep theirs. */
    private static void step(Way way, Tally tally, Solution solution, List<Expr> targets, double[][] covariance) {
        double[][] falls = way.labels.isEmpty() ? new double[0][] : solution.contributions(targets, way.omission);
        for (int g = 0; g < falls.length; g++) {
            double[] now = MathArrays.scale(1 - SHARE * tally.share(), falls[g]);
            double[] was = tally.replace(way.labels.get(g), now);
            for (int j = 0; j < covariance.length; j++) {
                for (int k = 0; k < covariance.length; k++) {
                    covariance[j][k] += tally.factor() * (now[j] * now[k] - was[j] * was[k]);
                }
            }
        }
    }
}
