package org.counterweight.estimators.survival;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.algebra.ChiSquare;
import org.counterweight.algebra.Matrix;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.model.Task;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/**
 * A risk set stands for its arm only if the time of entry is unrelated to the covariates. Where it clearly is related, weights {@code exp(b p)} undo
 * that, where p is least squares of the time of entry on the main effects. Each of a few spans of time has its own b, under which the rows that have
 * entered by its middle have the whole arm's mean of p.
 *
 * @param fit the balanced fit, with those steps
 * @param factors each arm's weights
 */
record EntryTimes(Fit fit, List<RiskWeights> factors) {

    private static final int SPANS = 8;

    /** The spans reach this many standard deviations beyond the mean time of entry. */
    private static final double REACH = 2.5;

    private static final double SIGNIFICANT = 0.01;

    /** The weights must keep this share of the effective size. */
    private static final double KEPT = 0.25;

    /**
     * Finds the weights. Entries after the horizon count as at it.
     *
     * @param unseen by which each row stands for those that were never seen
     */
    static EntryTimes of(Task task, History history, Fit balanced, Expr unseen, double horizon) {
        Fit fit = balanced;
        List<RiskWeights> factors = new ArrayList<>();
        Expr time = history.entry().orElseThrow();
        Expr entry = time.plus(Expr.constant(horizon).minus(time).when(time.exceeds(Expr.constant(horizon))));
        Design mains = Design.CONSTANT.with(HazardTerms.mainEffects(task));
        for (Arm arm : task.treatment().all()) {
            Expr weight =
                    balanced.weighting().orElseThrow().in(arm).times(unseen).when(arm.indicator());
            Sample rows = task.sample()
                    .withWeight(balanced.solution()
                            .bind(weight)
                            .times(task.sample().weight())
                            .when(task.sample().weight()));
            Summary spread = rows.summarise(List.of(entry)).get(0);
            Optional<Expr> related = spread.isConstant()
                    ? Optional.empty()
                    : expected(rows, mains, entry.standardised(spread.mean(), spread.deviation()));
            Optional<EntryTimes> weighted =
                    related.isEmpty() ? Optional.empty() : unrelated(fit, history, rows, weight, related.get(), spread);
            factors.add(weighted.map(own -> own.factors.get(0)).orElse(RiskWeights.NONE));
            fit = weighted.isPresent()
                    ? weighted.get()
                            .fit
                            .withNote(
                                    "Times of entry",
                                    "They vary with the covariates, so the rows at risk are weighted to undo that.")
                    : related.isEmpty()
                            ? fit
                            : fit.withWarning(
                                    new Warning(
                                            "entry-depends",
                                            "The covariates all but determine when " + arm.description()
                                                    + " enter, so early and late risk sets hold different kinds of row, and no weights can make them alike. The curve is biased if those covariates also change the hazard at a given time."));
        }
        return new EntryTimes(fit, factors);
    }

    private static double effectiveSize(Sample rows, Expr factor) {
        Batch batch = rows.batch();
        Batch.Total total = batch.sum(factor);
        Batch.Total squares = batch.sum(factor.squared().times(rows.weight()));
        return total.scalar() * total.scalar() / squares.scalar();
    }

    /** Returns p, standardised, if the main effects clearly predict the standardised time of entry. */
    private static Optional<Expr> expected(Sample rows, Design mains, Expr entry) {
        Design all = mains.with("entry", entry);
        Matrix gram = rows.batch().crossProduct(all, Expr.one(), all).sums();
        OrderedCholesky factor = OrderedCholesky.of(gram, 1e-10);
        double explained = 1 - factor.remainder(mains.size()) / gram.get(0, 0);
        int terms = mains.select(factor::keeps).size() - 1;
        if (terms == 0 || !(new ChiSquare(explained * effectiveSize(rows, Expr.one()), terms).pValue() < SIGNIFICANT)) {
            return Optional.empty();
        }
        Expr expected = mains.combination(Arrays.copyOf(factor.remainderCoefficients(mains.size()), mains.size()))
                .times(-1 / Math.sqrt(explained));
        return Optional.of(expected.costly());
    }

    private static Optional<EntryTimes> unrelated(
            Fit fit, History history, Sample rows, Expr weight, Expr expected, Summary entries) {
        double width = (Math.min(entries.max(), entries.mean() + REACH * entries.deviation()) - entries.min()) / SPANS;
        Expr entry = history.entry().orElseThrow();
        Parameter mean = Parameter.scalar("mean expected entry");
        Parameter tilts = Parameter.of(
                "weights for the times of entry",
                Design.of(Collections.nCopies(SPANS, ""), Collections.nCopies(SPANS, Expr.one())));
        List<Expr> bySpan = IntStream.range(0, SPANS)
                .mapToObj(span -> tilts.coefficient(span).times(expected).exp())
                .toList();
        List<Expr> entered = IntStream.range(0, SPANS)
                .mapToObj(span -> entry.exceeds(Expr.constant(entries.min() + (span + 0.5) * width))
                        .complement())
                .toList();
        try {
            Solution solution = fit.solution()
                    .then(
                            Equations.mean(mean, expected, weight),
                            Equations.of(
                                    List.of(tilts),
                                    IntStream.range(0, SPANS)
                                            .mapToObj(span -> Moment.of(expected.minus(mean.index())
                                                    .times(bySpan.get(span))
                                                    .times(weight)
                                                    .when(entered.get(span))))
                                            .toList()));
            List<Double> cuts = IntStream.range(1, SPANS)
                    .mapToObj(span -> entries.min() + span * width)
                    .toList();
            return Optional.of(new EntryTimes(fit.continued(solution), List.of(RiskWeights.of(history, cuts, bySpan))))
                    .filter(any ->
                            effectiveSize(rows, solution.bind(bySpan.get(0)).when(entered.get(0)))
                                    >= KEPT * effectiveSize(rows, entered.get(0)));
        } catch (NoSolutionException none) {
            return Optional.empty();
        }
    }
}
