package org.counterweight.estimators.mediation;

import jakarta.inject.Inject;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Quantity;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.StandardOptions;

/**
 * Splits an effect into the part that runs through some mediators M and the rest (Chan, Imai, Yam and Zhang 2016). Both arms are calibrated to the whole sample on
 * u(X), and the treated once more, on u(X, M), to the weighted controls. That gives the mean under treatment with the mediators as they would be without it.
 *
 * <p>That mean is stated as two regressions: of the outcome on u(X, M) among the treated, and of its predictions on u(X) among the controls, each under its weights.
 * Under exact balance it is the weighted mean, and otherwise the regressions carry what the weights leave.
 */
public final class Mediation extends Estimator {
    static final Input MEDIATORS = Input.of(
                    "mediators",
                    "What the treatment may work through, measured after it and before the outcome.",
                    Input.Coding.TERMS)
            .many();
    private static final int MOST_LEVELS = 30;
    private static final double DEPENDENT = 1e-9;

    @Inject
    Calibrator calibrator;

    public Mediation() {
        super(Declaration.of(
                        "mediation-calibration",
                        "The indirect effect through some mediators, and the direct effect, by balancing.",
                        new Assumption("sequential-ignorability", "no unmeasured confounding of the treatment"))
                .estimating(Quantity.of("indirect", "indirect effect", Scale.DIFFERENCE))
                .from(Input.OUTCOME, Input.TREATMENT, Input.COVARIATES, MEDIATORS)
                .chosenBy(MEDIATORS.id())
                .comparing(Comparison.MEANS)
                .taking(StandardOptions.FOUND_TERMS)
                .taking(StandardOptions.OBJECTIVE, StandardOptions.RIDGE));
    }

    @Override
    public List<String> assumes(Settings settings) {
        return List.of(
                "that the covariates hold all that confounds the mediators and the outcome",
                "that the treatment changes none of the covariates");
    }

    @Override
    public Fit fit(Task task) {
        Arms arms = task.treatment();
        List<Covariate> mediators = task.columns(MEDIATORS);
        if (mediators.stream()
                .collect(Collectors.groupingBy(Covariate::column, Collectors.counting()))
                .values()
                .stream()
                .anyMatch(levels -> levels >= MOST_LEVELS)) {
            throw new InputException("A mediator may have up to " + MOST_LEVELS + " levels. Merge the small ones.");
        }
        List<Covariate> both =
                Stream.concat(task.allCovariates().stream(), mediators.stream()).toList();
        Expr outcome = task.outcome().centred();
        Terms joint = PathTerms.joint(task.derived(task.sample(), both, outcome), arms);
        Calibration alike = calibrator.calibrate(
                task, arms, Optional.empty(), PathTerms.baseline(task, joint), "Fewer covariates may help.");
        Expr ofControls = alike.weighting().in(arms.control());
        Expr target = alike.solution().bind(ofControls);
        Sample crossed = withMeanOne(task.sample(), arms.indicator().plus(target));
        Calibration shifted = calibrator.calibrate(
                task.derived(crossed, both, outcome),
                arms,
                Optional.of(arms.control()),
                joint,
                "The mediators' values must overlap between the arms. Use fewer mediators, or coarser ones.");
        Expr ofTreated = shifted.solution().bind(shifted.weighting().in(arms.treated()));

        Parameter given = Parameter.of("outcome given the mediators", seen(task, joint.design(), ofTreated));
        Parameter averaged = Parameter.of(
                "outcome over the controls' mediators", seen(task, alike.terms().design(), target));
        Parameter mixed = Parameter.scalar("mean outcome with the controls' mediators");
        ArmMeans means = alike.regressed(task, ArmMeans.of(task.outcome(), alike.weighting()));
        Solution solution = alike.solution()
                .then(ArmMeans.steps(means))
                .then(
                        Equations.regression(given, outcome, ofTreated),
                        Equations.regression(averaged, given.index(), ofControls),
                        Equations.mean(mixed, averaged.index(), Expr.one()));
        Paths paths = new Paths(
                task,
                solution,
                means.of(arms.control()),
                mixed.index().plus(task.outcome().summary().mean()),
                means.of(arms.treated()));
        return paths.addTo(
                alike.fit(solution, paths.indirect())
                        .withTerms("mediator", new Terms(joint.description(), joint.design(), List.of())),
                shifted,
                ofTreated);
    }

    private static Sample withMeanOne(Sample sample, Expr factor) {
        return sample.withWeight(sample.weight().times(factor).times((double) sample.size() / sample.sum(factor)));
    }

    /** Returns the terms that the others do not determine in the rows with some weight. */
    private static Design seen(Task task, Design design, Expr weight) {
        return design.select(task.sample().gram(design, weight, DEPENDENT)::keeps);
    }
}
