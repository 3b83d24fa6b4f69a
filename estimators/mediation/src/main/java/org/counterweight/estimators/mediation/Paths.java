package org.counterweight.estimators.mediation;

import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.Scale;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.rows.Sample;

/**
 * The three means that mediation compares, and what is reported of them.
 *
 * @param mixed the mean under treatment, with the mediators as they would be without it
 */
record Paths(Task task, Solution solution, Expr control, Expr mixed, Expr treated) {
    /** The stage that restates the estimate reads this too. */
    private static final Option<String> SCALE = Option.choice("scale", "", "difference", "ratio", "odds-ratio");

    private static final Label EFFECTS = new Label("paths", "Effect");
    private static final Label MEANS = new Label("path-means", "Mean outcome");
    /** A share of an effect that is under so many standard errors from zero could be anything. */
    private static final double CLEAR = 2;
    /** The second weights are extreme if they keep under this share of the treated rows' effective size. */
    private static final double KEPT = 0.1;

    Expr indirect() {
        return treated.minus(mixed);
    }

    Fit addTo(Fit fit, Calibration shifted, Expr weight) {
        Arms arms = task.treatment();
        String on = arms.column() + " = " + arms.treated().level();
        String off = arms.column() + " = " + arms.control().level();
        Expr total = treated.minus(control);
        boolean clear = Math.abs(solution.value(total)) > CLEAR * Math.sqrt(solution.covariance(List.of(total))[0][0]);
        Fit described = fit.withTargets(
                        TargetSet.compared(mixed, treated),
                        TargetSet.table(Stream.concat(
                                        Stream.of(
                                                        effect(
                                                                "indirect",
                                                                "Indirect, through the mediators",
                                                                treated,
                                                                mixed),
                                                        effect("direct", "Direct", mixed, control),
                                                        effect("total", "Total", treated, control))
                                                .flatMap(Optional::stream),
                                        Stream.of(new Target(
                                                        EFFECTS,
                                                        new Label("share-mediated", "Share of the difference mediated"),
                                                        Scale.LEVEL,
                                                        indirect().dividedBy(total)))
                                                .filter(any -> clear))
                                .toList()),
                        TargetSet.table(
                                new Target(MEANS, new Label("control", off), Scale.LEVEL, control),
                                new Target(
                                        MEANS,
                                        new Label(
                                                "mixed",
                                                on + ", mediators as at "
                                                        + arms.control().level()),
                                        Scale.LEVEL,
                                        mixed),
                                new Target(MEANS, new Label("treated", on), Scale.LEVEL, treated)))
                .withFitted("mediator_weight", weight);
        described = clear
                ? described
                : described.withNote(
                        "Share mediated", "not given, as the total effect is not clearly different from zero");
        Covariate outcome = task.outcome();
        described = outcome.isIndicator()
                        && outcome.summary().min() == 0
                        && outcome.summary().max() == 1
                ? described.withRisks(List.of(control, mixed, treated))
                : described;
        return doubts(described, shifted, weight);
    }

    /** A ratio is left out where it is undefined. If that is the headline, the stage that restates it says so. */
    private Optional<Target> effect(String id, String text, Expr first, Expr second) {
        String scale = task.settings().find(SCALE).orElse("difference");
        if (scale.equals("difference")) {
            return Optional.of(new Target(EFFECTS, new Label(id, text), Scale.DIFFERENCE, first.minus(second)));
        }
        UnaryOperator<Expr> level = mean -> scale.equals("ratio") ? mean : mean.dividedBy(mean.complement());
        return Optional.of(new Target(
                        EFFECTS,
                        new Label(id, text),
                        Scale.RATIO,
                        level.apply(first).dividedBy(level.apply(second))))
                .filter(any -> Stream.of(first, second).map(level).allMatch(own -> solution.value(own) > 0));
    }

    private Fit doubts(Fit fit, Calibration shifted, Expr weight) {
        Sample sample = task.sample();
        Arm arm = task.treatment().treated();
        ToDoubleFunction<Expr> size =
                own -> Math.pow(sample.sum(own), 2) / sample.sum(own.squared().times(sample.weight()));
        double effective = size.applyAsDouble(weight);
        Fit measured = fit.withStatistic("mediator-effective-size", effective);
        if (effective < KEPT * size.applyAsDouble(arm.indicator())) {
            measured = measured.withWarning(
                    new Warning(
                            "extreme-weights",
                            "Weighted to have the controls' mediators, the " + Phrases.count(arm.rows(), "treated row")
                                    + " count as " + Phrases.number(effective)
                                    + ". The mediators' values hardly overlap between the arms, so the split rests on few rows and its interval may be too short."));
        }
        return shifted.indexed().isEmpty() && shifted.imbalance().isEmpty()
                ? measured
                : measured.withWarning(
                        new Warning(
                                "inexact-balance",
                                "The treated rows cannot be made to match the controls on all "
                                        + shifted.terms().size()
                                        + " terms of the covariates and mediators, or too few effective rows would be left. A weighted regression carries the rest, so the split leans on that regression."));
    }
}
