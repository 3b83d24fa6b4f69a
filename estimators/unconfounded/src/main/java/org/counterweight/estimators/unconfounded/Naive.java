package org.counterweight.estimators.unconfounded;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.spi.MomentModel;

/** The difference of the arms' mean outcomes. */
public final class Naive implements MomentModel {
    @Override
    public String id() {
        return "naive";
    }

    @Override
    public String summary() {
        return "The difference in means, with no adjustment.";
    }

    @Override
    public List<Input> inputs() {
        return List.of(Input.OUTCOME, Input.TREATMENT);
    }

    @Override
    public Fit fit(Task task) {
        Weighting none = new Weighting(task.treatment(), Expr.one(), Optional.empty());
        ArmMeans outcome = ArmMeans.of(task.outcome(), none);
        return Fit.of(task.solve(outcome.equations()), outcome.difference())
                .withWeighting(none)
                .withArmMeans(outcome.all())
                .withOutcomeModel(
                        () -> OutcomeModel.leastSquares(task, task.sample(), Design.CONSTANT, Design.CONSTANT));
    }
}
