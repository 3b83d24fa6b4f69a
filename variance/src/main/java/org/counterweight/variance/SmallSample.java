package org.counterweight.variance;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.internal.RatioTest;
import org.counterweight.core.internal.RowLeverage;
import org.counterweight.core.internal.Uncertainty;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.counterweight.core.result.Spread;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;

/** Turns what a {@link Gauge} measures into intervals that hold when few rows, clusters or events carry the answer. */
final class SmallSample implements Uncertainty {
    /** With up to so many instruments, Anderson and Rubin's set is the interval if the effective F is under {@link #WEAK}. */
    private static final int FEW_INSTRUMENTS = 5;

    private static final double WEAK = 10;

    private final Fit fit;
    private final Task task;
    private final Sides sides;
    private final Gauge gauge;
    private final Optional<Risks> risks;
    private final Borrowing borrowing;
    private final Map<Fit, Optional<RatioTest>> ratioTests = new HashMap<>();

    SmallSample(Fit fit, Task task, Sides sides, Gauge gauge) {
        this.fit = fit;
        this.task = task;
        this.sides = sides;
        this.gauge = gauge;
        risks = Risks.of(fit, task);
        borrowing = new Borrowing(sides, unit(fit, task));
    }

    /** Returns what was sampled. */
    static String unit(Fit fit, Task task) {
        return fit.solution().sample().cluster().isPresent() ? "cluster" : task.followsUnits() ? "unit" : "row";
    }

    @Override
    public Supplier<Spread> ask(Batch batch, Solution solution, List<Expr> targets) {
        Optional<Risks> needed = risks.filter(own -> targets.stream().anyMatch(own::determine));
        List<Expr> all = Stream.concat(
                        targets.stream(),
                        needed.stream().flatMap(own -> own.formulas().stream()).filter(risk -> !targets.contains(risk)))
                .toList();
        Influences influences = Influences.of(task, sides, solution, all);
        Supplier<Gauge.Reading> asked = gauge.read(batch, solution, all, influences);
        return () -> {
            Gauge.Reading reading = asked.get();
            Borrowing.Settled settled = borrowing.settle(reading, all.indexOf(fit.target()), influences.known());
            double[] freedom = Arrays.stream(settled.freedom())
                    .map(own -> Math.min(own, mostFreedom()))
                    .toArray();
            double[][] covariance = solution.withOutside(reading.covariance(), all);
            double[] values = all.stream().mapToDouble(solution::value).toArray();
            Spread spread = needed.map(own -> own.limited(all, targets.size(), reading, values, freedom))
                    .orElseGet(() -> Spread.of(values, covariance, freedom));
            return settled.borrowed() ? spread.borrowed() : spread;
        };
    }

    /** Least squares on independent rows leaves their number less the coefficients'. */
    private double mostFreedom() {
        Sample sample = fit.solution().sample();
        return fit.leverage()
                .filter(any -> sample.cluster().isEmpty())
                .map(leverage -> (double) Math.max(1, sample.size() - leverage.rank()))
                .orElse(Double.POSITIVE_INFINITY);
    }

    @Override
    public Optional<RatioTest> ratioTest(Fit own) {
        return ratioTests.computeIfAbsent(own, same -> RatioTest.of(same, this));
    }

    @Override
    public Inference headline(Spread targets) {
        Inference own = targets.inference(0, Scale.DIFFERENCE);
        Inference inference = own.method() == IntervalMethod.WALD ? widened(inverted(own)) : own;

        return new Headline(
                inference,
                targets,
                borrowing.assumptions(),
                borrowing.warnings(),
                answers(inference),
                Arrays.stream(gauge.replicates(fit.solution(), List.of(fit.target())))
                        .map(change -> change[0])
                        .toList());
    }

    /** Returns Anderson and Rubin's inference in place of Wald's, where the estimate is one instrument's ratio or a few instruments are weak. */
    private Inference inverted(Inference wald) {
        int ratios = fit.sets(TargetSet.Use.RATIO).size();
        boolean weak = ratios <= FEW_INSTRUMENTS && fit.statistics().getOrDefault("effective-f", WEAK) < WEAK;
        return (ratios == 1 || weak ? ratioTest(fit) : Optional.<RatioTest>empty())
                .filter(test -> !Double.isNaN(test.degreesOfFreedom()))
                .<Inference>map(test -> new Inversion(test, wald))
                .orElse(wald);
    }

    /** Allows for an arm with few events, where the fit names no risks. Their limits stand alone unless the estimate has errors that they miss. */
    private Inference widened(Inference inference) {
        return (risks.isEmpty() ? ImpliedRisks.of(fit, task) : Optional.<Fit>empty())
                .map(implied -> new Corrected().infer(implied, task))
                .filter(score -> score.method() == IntervalMethod.SCORE)
                .map(score -> inference.method() == IntervalMethod.WALD
                                && inference.standardError() <= 1.05 * score.standardError()
                        ? score
                        : new Wider(inference, score))
                .orElse(inference);
    }

    /** Returns the codes of the warnings whose cause the interval allows for, or that its own warning says better. */
    private Set<String> answers(Inference inference) {
        Map<String, Boolean> answered = Map.of(
                "small-cohort",
                true,
                "small-arm",
                !borrowing.warnings().isEmpty(),
                "few-events",
                inference.method() == IntervalMethod.SCORE,
                "many-terms",
                fit.leverage().flatMap(RowLeverage::ofTerms).isPresent());
        return answered.keySet().stream()
                .filter(code -> answered.getOrDefault(code, false))
                .collect(Collectors.toSet());
    }
}
