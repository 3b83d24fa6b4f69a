package org.counterweight.estimators.instrument;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Estimand;
import org.counterweight.core.Input;
import org.counterweight.core.Label;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.FirstStage;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Slopes;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/** The treatment's coefficient b in {@code sum[(Y - a.u - b D) (u, Z)] = 0}. */
public final class TwoStageLeastSquares extends Estimator {
    static final Remedy INSTEAD =
            Remedy.of("estimator", "2sls", "needs only the instrument's average strength if the effect is constant");

    @Override
    public List<Remedy> remedies(String code, Settings settings) {
        return code.equals("poor-overlap")
                ? List.of(
                        Remedy.of("estimator", id(), "adjusts for the covariates by regression, and needs no overlap"))
                : List.of();
    }

    public TwoStageLeastSquares() {
        super(Declaration.of(
                        "2sls",
                        "Two-stage least squares; it is the ATE and the LATE if the effect is constant.",
                        Assumption.INSTRUMENT)
                .estimating(Estimand.ATE, Estimand.LATE)
                .from(Input.OUTCOME, Exposure.INPUT, Input.COVARIATES, Input.INSTRUMENT.orElse(Input.Coding.TERMS))
                .taking(StandardOptions.TERMS));
    }

    @Override
    public Fit fit(Task task) {
        Terms terms = task.terms();
        Exposure treatment = Exposure.of(task);
        Instruments instruments = Instruments.of(task, terms.design());
        Design tests = instruments.withControls();
        Failure failure = FirstStage.irrelevant(task);

        Confounding confounding = new Confounding(task, terms.design());
        Parameter first = Parameter.of("first stage", tests);
        Solution uptake = task.solve(Equations.of(first, first.index().minus(treatment.value()), tests)
                .failingWith(failure));
        List<Expr> moved = instruments.coefficients(first);
        double[] slopes = moved.stream().mapToDouble(uptake::value).toArray();
        if (!(instruments.explained(slopes)
                > 1e-18
                        * treatment.unit()
                        * treatment.unit()
                        * (double) task.sample().size())) {
            throw failure.because("its effect on the treatment is zero");
        }
        double strength = instruments.effectiveF(slopes, uptake.covariance(moved));

        Parameter second = Parameter.of("effect", terms.design().with(treatment.name(), treatment.value()));
        Solution solved =
                uptake.then(Equations.of(second, task.outcome().centred().minus(second.index()), tests)
                        .inOneStep()
                        .failingWith(failure));
        Expr effect = second.coefficient(terms.size());
        Parameter reduced = Parameter.of("reduced form", tests);
        boolean one = moved.size() == 1;
        Solution solution = one
                ? solved
                : solved.then(Equations.of(
                        reduced, reduced.index().minus(task.outcome().centred()), tests));
        List<Expr> changed = one ? List.of(effect.times(moved.get(0))) : instruments.coefficients(reduced);

        Fit fit = instruments
                .describe(Fit.of(solution, effect).withTerms("covariates", terms), moved, changed)
                .withTargets(TargetSet.table(Slopes.of(
                        new Label("coefficients", "Change in the outcome per unit, at the means"),
                        task,
                        Slopes.leading(second, terms.size()))))
                .withStatistic("effective-f", strength)
                .withTargets(IntStream.range(0, moved.size())
                        .mapToObj(j -> TargetSet.ratio(changed.get(j), moved.get(j)))
                        .toArray(TargetSet[]::new));
        fit = confounding.addTo(fit);
        if (task.arms(Input.INSTRUMENT).isPresent()) {
            Optional<Warning> reversal = new Uptake(task, terms.design()).reversal();
            fit = reversal.isPresent()
                    ? fit.withWarning(reversal.get())
                    : Inequalities.addTo(fit, task, instruments.lastResidual());
        }
        FirstStage firstStage = new FirstStage(slopes[0], strength);
        if (one) {
            return firstStage.addTo(fit, task);
        }
        return firstStage.isWeak()
                ? fit.withWarning(
                        new Warning(
                                "weak-instrument",
                                "The effective F statistic of " + FirstStage.name(task) + " is "
                                        + Phrases.number(strength)
                                        + ", under 10, so the estimate may be biased toward least squares and its interval too short. Rely on the Anderson-Rubin set, or leave out the weakest instruments."))
                : fit;
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of("that the effect is the same for everyone");
    }
}
