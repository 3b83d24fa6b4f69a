package org.counterweight.testkit;

import jakarta.inject.Inject;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.Assumption;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Calibrator;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.CrossFitting;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;
import org.counterweight.core.spi.Learner;
import org.counterweight.core.spi.StandardOptions;

/** The estimator in which a basis, objective, variance strategy or learner is tried. It needs no estimator module. */
final class Host extends Estimator {
    static final String ID = "test-kit-host";

    private final boolean learns;

    @Inject
    Calibrator calibrator;

    Host(boolean learns) {
        super(Declaration.of(ID, "Calibration, on residuals if there is a learner.", Assumption.UNCONFOUNDED)
                .comparing(learns ? Comparison.NONE : Comparison.WEIGHTED_ARMS)
                .taking(
                        learns
                                ? List.of(StandardOptions.LEARNERS)
                                : List.of(
                                        StandardOptions.BASIS,
                                        StandardOptions.DEGREE_OR_AUTO.withDefault("1"),
                                        StandardOptions.INTERACTIONS,
                                        StandardOptions.OBJECTIVE)));
        this.learns = learns;
    }

    @Override
    public Fit fit(Task task) {
        if (learns) {
            Learner.Prediction learnt = CrossFitting.predict(
                            task, task.settings().get(StandardOptions.LEARNERS), 2)
                    .values()
                    .iterator()
                    .next();
            Expr p = learnt.propensity().orElse(Expr.constant(0.5)).clamped(0.05, 0.95);
            Expr mean = Expr.constant(task.outcome().summary().mean());
            OutcomeModel model = learnt.outcome().orElse(new OutcomeModel(mean, mean));
            Expr weight = task.treatment().indicator().minus(p).dividedBy(p.times(p.complement()));
            Parameter effect = Parameter.scalar("effect");
            Expr score =
                    model.effect().plus(weight.times(task.outcome().value().minus(model.observed(task.treatment()))));
            return Fit.of(task.solve(Equations.mean(effect, score, Expr.one())), effect.index());
        }
        Calibration calibration =
                calibrator.calibrate(task, task.treatment(), Optional.empty(), "The kit's table can be balanced.");
        ArmMeans outcome = ArmMeans.of(task.outcome(), calibration.weighting());
        Design design = calibration.terms().design();
        return calibration
                .fit(calibration.solution().then(outcome.equations()), outcome.difference())
                .withTargets(TargetSet.arms(outcome.all()))
                .withOutcomeModel(() -> OutcomeModel.leastSquares(task, task.sample(), design, design));
    }
}
