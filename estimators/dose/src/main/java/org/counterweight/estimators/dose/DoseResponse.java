package org.counterweight.estimators.dose;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
import org.counterweight.core.result.SetEstimate.Plot;
import org.counterweight.core.rows.Summary;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** Least squares of the outcome on the dose's powers, under {@link StabilisedWeights}. The estimate is the mean slope at the observed doses. */
public final class DoseResponse extends Estimator {
    private static final Input DOSE = Input.TREATMENT.codedAs(Input.Coding.NUMBER);
    private static final Quantity SLOPE = Quantity.of("slope", "average effect per unit", Scale.DIFFERENCE);
    private static final int MOST_CHOSEN = 3;
    private static final Option<OptionalInt> DEGREE = Option.of(
                    "dose-degree",
                    "N|auto",
                    "The degree of the curve in the dose. It is auto, up to " + MOST_CHOSEN
                            + ", unless the call gives both --estimator and --degree.",
                    OptionalInt.class,
                    DoseResponse::parseDegree)
            .withDefaultFrom(settings -> StandardOptions.isTextbook(settings) ? "1" : "auto");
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
                .taking(StandardOptions.FOUND_TERMS)
                .taking(DEGREE));
    }

    private static OptionalInt parseDegree(String text) {
        if (!text.matches("auto|[1-5]")) {
            throw new IllegalArgumentException("Give auto or a whole number from 1 to 5.");
        }
        return text.equals("auto") ? OptionalInt.empty() : OptionalInt.of(Integer.parseInt(text));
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
        OptionalInt given = task.settings().get(DEGREE);
        int least = given.orElse(1);
        if (task.sample().gram(powers(dose, least), Expr.one(), 1e-10).rank() <= least) {
            throw new InputException(
                    Phrases.quote(dose.name()) + " has too few values for --dose-degree " + least + ". Lower it.");
        }
        Terms terms = task.terms();
        Design modifiers = task.found().map(found -> found.modifiers(0)).orElse(Design.CONSTANT.slice(0, 0));
        Bends bends = new Bends(task, dose, terms.design(), modifiers, given.orElse(MOST_CHOSEN) + 1);
        int degree = given.orElseGet(() -> bends.degree(MOST_CHOSEN));
        Design powers = powers(dose, degree);
        ResponseCurve curve = task.found().isPresent() || (given.isEmpty() && degree > 1)
                ? ResponseCurve.found(task, powers, terms.design(), modifiers)
                : ResponseCurve.weighted(task, powers, StabilisedWeights.of(task, powers, terms.design()));
        Parameter slope = Parameter.scalar("mean slope");
        Solution solution = curve.solution()
                .then(Equations.mean(
                        slope, curve.slope(powers).times(1 / dose.summary().deviation()), Expr.one()));
        Fit fit = Fit.of(solution, slope.index())
                .withTerms("balance", terms)
                .withTargets(drawn(task, dose, curve), TargetSet.table(coefficients(task, dose, powers, curve)));
        if (curve.weight().isPresent()) {
            fit = fit.withWeighting(new Weighting(
                    Arms.whole(dose.name(), task.sample().size()),
                    curve.weight().get(),
                    Optional.empty()));
        }
        if (given.isEmpty() && task.standIns().isEmpty()) {
            fit = fit.withNote(
                    "Curve",
                    degree == 1
                            ? "A line, as the response does not clearly bend."
                            : "Of degree " + degree + ", as the response clearly bends.");
        }
        return Stream.concat(curve.doubt().stream(), bends.beyond(degree).stream())
                .reduce(fit, Fit::withWarning, (first, second) -> second);
    }

    static Design powers(Covariate dose, int degree) {
        Design powers = Design.CONSTANT;
        for (int j = 1; j <= degree; j++) {
            powers = powers.with(
                    dose.name() + (j == 1 ? "" : "^" + j),
                    powers.terms().get(j - 1).times(dose.standardised()));
        }
        return powers;
    }

    private static List<Target> coefficients(Task task, Covariate dose, Design powers, ResponseCurve curve) {
        Label group = new Label(
                "curve",
                "The curve, about " + dose.name() + " = "
                        + Phrases.number(dose.summary().mean()));
        return IntStream.range(0, powers.size())
                .mapToObj(j -> j == 0
                        ? new Target(
                                group,
                                new Label("level", "Mean outcome"),
                                Scale.LEVEL,
                                curve.coefficients()
                                        .get(0)
                                        .plus(task.outcome().summary().mean()))
                        : new Target(
                                group,
                                Label.of(powers.names().get(j)),
                                Scale.DIFFERENCE,
                                curve.coefficients()
                                        .get(j)
                                        .times(Math.pow(dose.summary().deviation(), -j))))
                .toList();
    }

    private static TargetSet drawn(Task task, Covariate dose, ResponseCurve curve) {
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
                        Plot.Shape.LINE,
                        doses,
                        List.of()),
                doses.stream()
                        .map(at -> curve.at((at - spread.mean()) / spread.deviation())
                                .plus(task.outcome().summary().mean()))
                        .toList());
    }
}
