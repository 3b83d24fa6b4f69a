package org.counterweight.estimators.unconfounded;

import java.util.Optional;
import java.util.Set;
import org.counterweight.core.Role;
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
    public Set<Role> optionalRoles() {
        return Set.of();
    }

    @Override
    public Fit fit(Task task) {
        Weighting none = new Weighting(task.treatment(), Expr.one(), Optional.empty());
        ArmMeans outcome = ArmMeans.of(task.outcome(), none);
        return Fit.of(task.solve(outcome.equations()), outcome.difference())
                .withWeighting(none)
                .withOutcomeModel(
                        () -> OutcomeModel.leastSquares(task, task.sample(), Design.CONSTANT, Design.CONSTANT));
    }
}
