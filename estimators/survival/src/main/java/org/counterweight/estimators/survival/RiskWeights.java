package org.counterweight.estimators.survival;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowFunction;
import org.counterweight.core.model.Solution;
import org.counterweight.core.rows.Sample;

/**
 * What each of an arm's rows weighs in its risk sets, beyond its balancing weight. That is constant within each of a few spans of time.
 *
 * @param cuts the last time in each span but the last
 * @param bySpan the weight in each span
 * @param atExit the weight in the span in which the row leaves
 * @param atEntry that in the span in which it enters
 */
record RiskWeights(List<Double> cuts, List<Expr> bySpan, Expr atExit, Expr atEntry) {

    static final RiskWeights NONE = new RiskWeights(List.of(), List.of(Expr.one()), Expr.one(), Expr.one());

    private static final int SPANS = 16;

    /** Weights level off smoothly at this, so that those of rows which left long before stay finite. */
    private static final double MOST = 10_000;

    /**
     * Returns the weights for censoring: the arm's plain chance of being followed so long, over the row's own. Each span takes the hazard that has been met
     * on average by the time of its events, so the error of holding that fixed cancels to first order.
     */
    static RiskWeights of(Sample sample, History history, FittedHazard model, double horizon) {
        Hazard hazard = model.hazard();
        double[] logs = model.logs();
        double[] plain = model.plainLogs(sample);
        Expr ends = history.censored()
                .complement()
                .when(history.time().exceeds(Expr.constant(horizon)).complement());
        double[] events = sample.where(hazard.member())
                .batch()
                .sumsByCode(hazard.exposed(), logs.length, List.of(ends))
                .get()[0];
        int[] firsts = spans(events, plain);
        int count = firsts.length - 1;
        double[] met = new double[count];
        double[] usual = new double[count];
        for (int span = 0; span < count; span++) {
            met[span] = mean(logs, events, firsts[span], firsts[span + 1]);
            usual[span] = mean(plain, events, firsts[span], firsts[span + 1]);
        }
        Expr rate = model.rate();
        Expr before = hazard.entered().map(entered -> entered.lookUp(logs)).orElse(Expr.zero());
        BinaryOperator<Expr> weight = (own, common) -> rate.times(own.minus(before))
                .minus(common.times(model.baseline()))
                .minus(Math.log(MOST))
                .expit()
                .times(MOST);
        // An event at a time of censoring comes first, so that time ends its span.
        double[] cuts = IntStream.range(1, count)
                .mapToDouble(span -> hazard.times().at(firsts[span] - 1))
                .toArray();
        RowFunction spanAt = row -> spanOf(cuts, row[0]);
        UnaryOperator<Expr> at = span -> weight.apply(span.lookUp(met), span.lookUp(usual));
        return new RiskWeights(
                Arrays.stream(cuts).boxed().toList(),
                IntStream.range(0, count)
                        .mapToObj(span -> weight.apply(Expr.constant(met[span]), Expr.constant(usual[span])))
                        .toList(),
                at.apply(history.atExit(spanAt)),
                history.atEntry(spanAt).map(at).orElse(Expr.one()));
    }

    /**
     * Cuts the positions among the times of censoring, and returns each span's first and then their number. Each span has an equal share of the events and
     * the hazard together. Where events fall at few positions, each has its own.
     */
    private static int[] spans(double[] events, double[] hazard) {
        int[] used = IntStream.range(0, events.length)
                .filter(position -> events[position] > 0)
                .toArray();
        IntStream.Builder firsts = IntStream.builder().add(0);
        double total = Arrays.stream(events).sum();
        double reached = 0;
        int cuts = 0;
        for (int k = 1; k < used.length; k++) {
            reached += events[used[k - 1]];
            // The offset keeps a whole share from falling on either side by rounding.
            int due = (int) (SPANS * (reached / total + hazard[used[k]] / hazard[used[used.length - 1]]) / 2 - 1e-7);
            if (used.length <= SPANS || due > cuts) {
                firsts.add(used[k]);
                cuts = due;
            }
        }
        return firsts.add(events.length).build().toArray();
    }

    private static double mean(double[] values, double[] weights, int from, int to) {
        double total = Arrays.stream(weights, from, to).sum();
        return total == 0
                ? values[from]
                : IntStream.range(from, to)
                                .mapToDouble(k -> values[k] * weights[k])
                                .sum()
                        / total;
    }

    private static int spanOf(double[] cuts, double time) {
        int found = Arrays.binarySearch(cuts, time + 0.0);
        return found >= 0 ? found : -found - 1;
    }

    /** Returns the weights that have some formula in each span. */
    static RiskWeights of(History history, List<Double> cuts, List<Expr> bySpan) {
        double[] ends = cuts.stream().mapToDouble(Double::doubleValue).toArray();
        RowFunction spanAt = row -> spanOf(ends, row[0]);
        UnaryOperator<Expr> at = own -> IntStream.range(0, bySpan.size())
                .mapToObj(span -> bySpan.get(span).times(own.is(span)))
                .reduce(Expr.zero(), Expr::plus);
        return new RiskWeights(
                cuts,
                bySpan,
                at.apply(history.atExit(spanAt)),
                history.atEntry(spanAt).map(at).orElse(Expr.one()));
    }

    /** Returns the product of two sets of weights, which changes wherever either does. */
    RiskWeights times(RiskWeights other) {
        List<Double> both = Stream.concat(cuts.stream(), other.cuts.stream())
                .distinct()
                .sorted()
                .toList();
        return new RiskWeights(
                both,
                Stream.concat(both.stream(), Stream.of(Double.POSITIVE_INFINITY))
                        .map(end -> bySpan.get(span(end)).times(other.bySpan.get(other.span(end))))
                        .toList(),
                atExit.times(other.atExit),
                atEntry.times(other.atEntry));
    }

    /** Returns the span in which a time lies. */
    int span(double time) {
        return (int) cuts.stream().filter(cut -> cut < time).count();
    }

    /** Returns the same weights with the model of censoring taken as known. */
    RiskWeights bound(Solution solution) {
        return new RiskWeights(
                cuts, bySpan.stream().map(solution::bind).toList(), solution.bind(atExit), solution.bind(atEntry));
    }

    /** Returns the weight of the rows that are at risk after each span but the last. */
    Design carried(History history) {
        return Design.of(
                Collections.nCopies(cuts.size(), ""),
                IntStream.range(0, cuts.size())
                        .mapToObj(span -> bySpan.get(span).times(history.atRiskAfter(cuts.get(span))))
                        .toList());
    }
}
