package org.counterweight.estimators.unconfounded;

import java.util.Optional;
import org.counterweight.core.Assumption;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.spi.Comparison;
import org.counterweight.core.spi.Declaration;
import org.counterweight.core.spi.Estimator;

/** The difference of the arms' mean outcomes. */
public final class Naive extends Estimator {
    public Naive() {
        super(Declaration.of("naive", "The difference in means, with no adjustment.", Assumption.UNCONFOUNDED)
                .from(Input.OUTCOME, Input.TREATMENT)
                .comparing(Comparison.WEIGHTED_ARMS));
    }

    @Override
    public Fit fit(Task task) {
        Weighting none = new Weighting(task.treatment(), Expr.one(), Optional.empty());
        ArmMeans outcome = ArmMeans.of(task.outcome(), none);
        return Fit.of(task.solve(outcome.equations()), outcome.difference())
                .withWeighting(none)
                .withTargets(TargetSet.arms(outcome.all()))
                .withOutcomeModel(
                        () -> OutcomeModel.leastSquares(task, task.sample(), Design.CONSTANT, Design.CONSTANT));
    }
}
