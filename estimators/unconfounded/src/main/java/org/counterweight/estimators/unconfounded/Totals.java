package org.counterweight.estimators.unconfounded;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;

/** Estimates each arm's mean outcome as a total over the size of the target. */
final class Totals {
    private Totals() {}

    /** The totals may be of the outcome less a centre, so that an offset costs no digits. */
    static Fit fit(Task task, Solution earlier, Expr target, Function<Arm, Expr> total, double centre) {
        List<Arm> arms = task.treatment().all();
        List<Parameter> means = arms.stream()
                .map(arm -> Parameter.scalar("mean outcome of " + arm.description()))
                .toList();
        List<Moment> moments = IntStream.range(0, arms.size())
                .mapToObj(j -> Moment.of(
                        total.apply(arms.get(j)).minus(means.get(j).index().times(target))))
                .toList();
        return Fit.of(
                        earlier.then(Equations.of(means, moments)),
                        means.get(1).index().minus(means.get(0).index()))
                .withTargets(TargetSet.arms(
                        means.stream().map(mean -> mean.index().plus(centre)).toList()));
    }
}
