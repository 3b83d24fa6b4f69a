package org.counterweight.estimators.procedures;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.counterweight.algebra.Keys;
import org.counterweight.core.CounterweightException;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.Task;
import org.counterweight.core.result.Balance.Profile;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Inference.TestResult;
import org.counterweight.core.result.SetEstimate;
import org.counterweight.core.result.SetEstimate.JointTest;
import org.counterweight.core.result.SetEstimate.Plot;
import org.counterweight.core.result.Spread;
import org.counterweight.core.result.TargetEstimate;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.InMemory;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.CrossFitting;
import org.counterweight.core.spi.Procedure;

/** The honest check of the rows' effects: each is predicted by a fit to the other folds, and the effect is then estimated in groups of those predictions. */
final class Ranking {
    private static final int FOLDS = 5;
    private static final double SIGNIFICANT = 0.05;

    /** The groups' ends come from about so many rows. */
    private static final double DRAWN = 100_000;

    private final Procedure.Review review;
    private final Task task;
    private final int count;
    private final List<SetEstimate> sets = new ArrayList<>();
    private final List<Warning> warnings = new ArrayList<>();
    private final List<Profile> profiles = new ArrayList<>();

    /** The groups in which each code of warning was raised. */
    private final Map<String, List<String>> doubts = new LinkedHashMap<>();

    private double[][] covariance = {};
    private String verdict = "no fold's fit finds that the effect varies, so there are no groups";

    /** Ranks a fit's rows in so many groups. */
    Ranking(Procedure.Review review, int count) {
        this.review = review;
        this.count = count;
        task = review.given();
        Expr fold = CrossFitting.folds(task, FOLDS);
        List<Expr> predictions = new ArrayList<>();
        List<Expr> groups = new ArrayList<>();
        List<Procedure.Piece> estimates = new ArrayList<>();
        try {
            IntStream.range(0, FOLDS)
                    .forEach(k -> predictions.add(review.effectFrom(fold.is(k).complement())));
            groups(fold, predictions)
                    .ifPresent(group ->
                            IntStream.range(0, count).mapToObj(group::is).forEach(groups::add));
            groups.forEach(members -> estimates.add(review.estimate(members)));
        } catch (CounterweightException failure) {
            verdict = "none, as a part of the rows has no estimate";
            warnings.add(new Warning(
                    "not-ranked",
                    (predictions.size() < FOLDS
                                    ? "The rows outside one fold have"
                                    : "Group " + (estimates.size() + 1) + " of predicted effect has")
                            + " no estimate, so there is no ranking. " + failure.getMessage(),
                    count > 2 && predictions.size() == FOLDS
                            ? List.of(Remedy.of(Ranks.COUNT.name(), "2", "makes the groups larger"))
                            : List.of()));
            return;
        }
        if (!groups.isEmpty()) {
            describe(
                    groups,
                    estimates.stream().map(Procedure.Piece::estimate).toList(),
                    widened(review.spread(estimates)));
        }
    }

    /** Each fold is cut by itself, since a fit's level says nothing of the fold that it lacks but its chance error. Ties are broken at random. */
    private Optional<Expr> groups(Expr fold, List<Expr> predictions) {
        List<Summary> spreads = task.sample().summarise(predictions);
        double least = 1e-9 * task.outcome().summary().deviation();
        if (spreads.stream().allMatch(spread -> spread.deviation() <= least)) {
            return Optional.empty();
        }
        long seed = task.settings().seed();
        Expr score = Expr.of(row -> 1e-7 * Keys.uniform(Keys.derive(Keys.derive(seed, -1), (long) row[0])), task.row());
        for (int k = 0; k < FOLDS; k++) {
            Summary spread = spreads.get(k);
            score = spread.deviation() <= least
                    ? score
                    : score.plus(predictions
                            .get(k)
                            .standardised(spread.mean(), spread.deviation())
                            .when(fold.is(k)));
        }
        double[][] rows = InMemory.drawn(task.sample(), task.row(), DRAWN)
                .collect(List.of(score, fold, task.sample().weight()));
        double[][] cuts = new double[FOLDS][count - 1];
        for (int k = 0; k < FOLDS; k++) {
            int own = k;
            List<Integer> order = IntStream.range(0, rows[0].length)
                    .filter(i -> rows[1][i] == own)
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> rows[0][i]))
                    .toList();
            double total = order.stream().mapToDouble(i -> rows[2][i]).sum();
            double reached = 0;
            for (int j = 0, cut = 0; j < order.size() && cut < count - 1; j++) {
                reached += rows[2][order.get(j)];
                while (cut < count - 1 && reached >= total * (cut + 1) / count) {
                    cuts[k][cut++] =
                            (rows[0][order.get(j)] + rows[0][order.get(Math.min(j + 1, order.size() - 1))]) / 2;
                }
            }
        }
        return Optional.of(Expr.of(
                row -> {
                    int group = 0;
                    for (double cut : cuts[(int) row[1]]) {
                        group += row[0] > cut ? 1 : 0;
                    }
                    return group;
                },
                score,
                fold));
    }

    /**
     * Where the predictions are mostly noise, a fold's errors both order the other folds and are ordered by them. That can double the variance
     * of the trend across the groups, so it is doubled.
     */
    private Spread widened(Spread groups) {
        double[][] plain = groups.covariance();
        double[] trend = IntStream.range(0, count)
                .mapToDouble(g -> Math.log((g + 0.5) / (count - g - 0.5)))
                .toArray();
        double variance = groups.combined(trend).covariance()[0][0]
                / Math.pow(Arrays.stream(trend).map(step -> step * step).sum(), 2);
        return Spread.of(
                IntStream.range(0, count).mapToDouble(groups::value).toArray(),
                IntStream.range(0, count)
                        .mapToObj(g -> IntStream.range(0, count)
                                .mapToDouble(h -> plain[g][h] + variance * trend[g] * trend[h])
                                .toArray())
                        .toArray(double[][]::new),
                IntStream.range(0, count).mapToDouble(groups::degreesOfFreedom).toArray());
    }

    private void describe(List<Expr> groups, List<Estimate> estimates, Spread spread) {
        Batch batch = task.sample().batch();
        Batch.Total sizes = batch.sum(Expr.one(), Design.of(Collections.nCopies(count, ""), groups));
        Supplier<Profile> top = review.profile(batch, "the top group", groups.get(count - 1));
        profiles.addAll(
                List.of(review.profile(batch, "the bottom group", groups.get(0)).get(), top.get()));
        double[] shares = Arrays.stream(sizes.vector())
                .map(size -> size / (double) task.sample().size())
                .toArray();
        List<double[]> mixes = new ArrayList<>();
        BiFunction<Target, IntToDoubleFunction, TargetEstimate> mixed = (target, part) -> {
            double[] mix = IntStream.range(0, count).mapToDouble(part).toArray();
            mixes.add(mix);
            Spread sum = spread.combined(mix);
            return TargetEstimate.of(
                    target.group(),
                    target.name(),
                    target.scale(),
                    sum.value(0),
                    sum.inference(0, target.scale()),
                    review.level(),
                    Map.of());
        };
        TestResult equality = spread.equality();
        Label name = new Label("ranking", "Effect by group of predicted effect");
        sets.add(new SetEstimate(
                name,
                IntStream.range(0, count)
                        .mapToObj(g -> mixed.apply(
                                target(
                                        name,
                                        g + 1,
                                        "Group " + (g + 1) + (g == 0 ? ", lowest" : g == count - 1 ? ", highest" : "")),
                                h -> h == g ? 1 : 0))
                        .toList(),
                true,
                Optional.of(new Plot(
                        new Label("ranked-effect", "Effect"),
                        "group of predicted effect",
                        "",
                        Plot.Shape.LINE,
                        IntStream.rangeClosed(1, count)
                                .mapToObj(g -> (double) g)
                                .toList(),
                        List.of())),
                Optional.of(new JointTest("the groups' effects are equal", equality))));
        for (Label gain : List.of(
                new Label("gain-over-random", "Gain per row over treating as many at random"),
                new Label("gain-over-all", "Gain per row over treating everyone"))) {
            sets.add(new SetEstimate(
                    gain,
                    IntStream.range(1, count)
                            .mapToObj(treated -> {
                                double other = gain.id().endsWith("all")
                                        ? 1
                                        : Arrays.stream(shares, count - treated, count)
                                                .sum();
                                return mixed.apply(
                                        target(
                                                gain,
                                                treated,
                                                "Treating the top " + (treated == 1 ? "group" : treated + " groups")),
                                        g -> shares[g] * ((g >= count - treated ? 1 : 0) - other));
                            })
                            .toList(),
                    true,
                    Optional.empty(),
                    Optional.empty()));
        }
        covariance = spread.combined(mixes.toArray(double[][]::new)).covariance();
        Spread ends = spread.against(0).slice(count - 2, count - 1);
        verdict = verdict(equality.pValue() < SIGNIFICANT, ends.zero().pValue() < SIGNIFICANT, ends.value(0));

        IntStream.range(0, count)
                .forEach(g -> estimates.get(g).warnings().stream()
                        .map(Warning::code)
                        .distinct()
                        .forEach(code -> doubts.computeIfAbsent(code, any -> new ArrayList<>())
                                .add(String.valueOf(g + 1))));
    }

    /** The lead is the top group's effect less the bottom one's. */
    private static String verdict(boolean groupsDiffer, boolean endsDiffer, double lead) {
        if (!groupsDiffer) {
            return "the groups do not clearly differ, so these data do not show whom to treat first";
        }
        if (!endsDiffer) {
            return "the groups differ, but the top and bottom ones do not clearly, so these data do not show whom to treat first";
        }
        return lead > 0
                ? "the groups clearly differ, and the top one's effect is above the bottom one's"
                : "the groups differ, but not in the order that was predicted";
    }

    private static Target target(Label set, int id, String text) {
        return new Target(set, new Label(String.valueOf(id), text), Scale.DIFFERENCE, Expr.zero());
    }

    /** Returns the doubts about the ranking, beyond those that the whole sample raised. */
    private List<Warning> warnings(List<Warning> known) {
        List<String> own = doubts.entrySet().stream()
                .filter(doubt ->
                        known.stream().noneMatch(warning -> warning.code().equals(doubt.getKey())))
                .map(doubt -> doubt.getKey() + " in " + (doubt.getValue().size() == 1 ? "group " : "groups ")
                        + Phrases.list(doubt.getValue()))
                .toList();
        return own.isEmpty()
                ? warnings
                : List.of(new Warning(
                        "doubtful-ranking",
                        "The groups' own estimates came with " + Phrases.list(own)
                                + ", so their effects and intervals are less sure than they look.",
                        count > 2
                                ? List.of(Remedy.of(Ranks.COUNT.name(), "2", "makes the groups larger"))
                                : List.of()));
    }

    Procedure.Draft addTo(Procedure.Draft estimate) {
        return warnings(estimate.warnings()).stream()
                .reduce(estimate, Procedure.Draft::withWarning, (earlier, later) -> later)
                .withSets(sets, covariance)
                .withProfiles(profiles)
                .withNote("Ranking", verdict);
    }
}
