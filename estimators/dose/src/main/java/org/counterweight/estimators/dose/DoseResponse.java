package org.counterweight.estimators.dose;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.Quantity;
import org.counterweight.core.Remedy;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.CurveEstimate;
import org.counterweight.core.result.Plot;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** Least squares of the outcome on the dose's powers, under {@link StabilisedWeights}. The estimate is the mean slope at the observed doses. */
public final class DoseResponse extends Estimator {
    private static final Input DOSE = Input.TREATMENT.codedAs(Input.Coding.NUMBER);
    private static final Quantity SLOPE = Quantity.of("slope", "average effect per unit", Scale.DIFFERENCE);
    private static final Option<Integer> DEGREE = Option.integer(
                    "dose-degree", "The degree of the curve in the dose.", 1, 5)
            .withDefault("1");
    private static final int POINTS = 40;

    /** The curve is drawn within this many standard deviations of the mean dose, beyond which it rests on its form alone. */
    private static final double REACH = 3;

    public DoseResponse() {
        super(Declaration.of(
                        "dose-response",
                        "Weights under which a continuous treatment is unrelated to the covariates, and the curve of its response.",
                        Assumption.UNCONFOUNDED)
                .estimating(SLOPE)
                .from(Input.OUTCOME, DOSE, Input.COVARIATES)
                .taking(StandardOptions.termsAnd(DEGREE)));
    }

    @Override
    public List<Remedy> remedies(String code, Settings settings) {
        return code.equals("looks-like-amount")
                ? List.of(Remedy.of("estimator", id(), "gives the effect per unit")
                        .andWithout("estimand")
                        .andWithout("reference"))
                : List.of();
    }

    @Override
    public Fit fit(Task task) {
        Covariate dose = task.column(DOSE);
        int degree = task.settings().get(DEGREE);
        Design powers = powers(dose, dose.standardised(), degree);
        if (task.sample().gram(powers, Expr.one(), 1e-10).rank() < powers.size()) {
            throw new InputException(
                    Phrases.quote(dose.name()) + " has too few values for --dose-degree " + degree + ". Lower it.");
        }
        Terms terms = task.terms();
        StabilisedWeights weights = StabilisedWeights.of(task, powers, terms.design());
        Parameter curve = Parameter.of("curve", powers);
        Parameter slope = Parameter.scalar("mean slope");
        Design slopes = Design.of(
                powers.names(),
                IntStream.rangeClosed(0, degree)
                        .mapToObj(j -> j == 0
                                ? Expr.zero()
                                : powers.terms()
                                        .get(j - 1)
                                        .times(j / dose.summary().deviation()))
                        .toList());
        Solution solution = weights.solution()
                .then(
                        Equations.of(
                                curve,
                                task.outcome().centred().minus(curve.index()).times(weights.weight()),
                                powers),
                        Equations.mean(slope, curve.index(slopes), Expr.one()));

        Fit fit = Fit.of(solution, slope.index())
                .withTerms("balance", terms)
                .withWeighting(new Weighting(
                        Arms.whole(dose.name(), task.sample().size()), weights.weight(), Optional.empty()))
                .withTargets(curve(task, dose, curve))
                .withTargets(TargetSet.table(coefficients(task, dose, curve)));
        return Bend.check(task, dose, solution, curve, weights.weight())
                .map(fit::withWarning)
                .orElse(fit);
    }

    static Design powers(Covariate dose, Expr standardised, int degree) {
        Design powers = Design.CONSTANT;
        for (int j = 1; j <= degree; j++) {
            powers = powers.with(
                    dose.name() + (j == 1 ? "" : "^" + j),
                    powers.terms().get(j - 1).times(standardised));
        }
        return powers;
    }

    private static List<Target> coefficients(Task task, Covariate dose, Parameter curve) {
        Label group = new Label(
                "curve",
                "The curve, about " + dose.name() + " = "
                        + Phrases.number(dose.summary().mean()));
        return IntStream.range(0, curve.size())
                .mapToObj(j -> j == 0
                        ? new Target(
                                group,
                                new Label("level", "Mean outcome"),
                                Scale.LEVEL,
                                curve.coefficient(0)
                                        .plus(task.outcome().summary().mean()))
                        : new Target(
                                group,
                                Label.of(curve.design().names().get(j)),
                                Scale.DIFFERENCE,
                                curve.coefficient(j)
                                        .times(Math.pow(dose.summary().deviation(), -j))))
                .toList();
    }

    private static TargetSet curve(Task task, Covariate dose, Parameter coefficients) {
        Summary spread = dose.summary();
        double low = Math.max(spread.min(), spread.mean() - REACH * spread.deviation());
        double high = Math.min(spread.max(), spread.mean() + REACH * spread.deviation());
        List<Double> doses = IntStream.rangeClosed(0, POINTS)
                .mapToObj(point -> low + (high - low) * point / POINTS)
                .toList();
        return TargetSet.curve(
                new Plot(
                        new Label("response", "Mean " + task.outcome().name()),
                        dose.name(),
                        "",
                        CurveEstimate.Shape.LINE,
                        doses,
                        List.of()),
                doses.stream()
                        .map(at -> coefficients
                                .index(powers(
                                        dose,
                                        Expr.constant((at - spread.mean()) / spread.deviation()),
                                        coefficients.size() - 1))
                                .plus(task.outcome().summary().mean()))
                        .toList());
    }
}
