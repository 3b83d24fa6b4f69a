package org.counterweight.variance;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.counterweight.core.Input;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;

/**
 * The arms whose clusters are counted apart: the instrument's if it has arms, and otherwise the treatment's.
 *
 * @param names each arm's description
 * @param firstArm the earlier ones only gather the rest of the rows
 * @param ofSlope gives each row's arm, from the target's slope in its outcome
 */
record Sides(List<String> names, int firstArm, UnaryOperator<Expr> ofSlope) {
    static Sides of(Fit fit, Task task) {
        if (fit.hasSidesBySlope()) {
            return new Sides(
                    List.of("the comparison units", "the treated units"), 0, slope -> slope.exceeds(Expr.zero()));
        }
        Optional<Arms> arms = arms(task);
        if (arms.isPresent()) {
            List<Arm> all = arms.get().all();
            Expr side = IntStream.range(1, all.size())
                    .mapToObj(arm -> all.get(arm).indicator().times(arm))
                    .reduce(Expr.zero(), Expr::plus);
            return new Sides(all.stream().map(Arm::description).toList(), 0, slope -> side);
        }
        // An amount too may be given in one cluster alone.
        return task.columns(Input.TREATMENT).stream()
                .findFirst()
                .filter(amount -> amount.summary().min() == 0)
                .map(amount -> {
                    Expr side = amount.value().exceeds(Expr.zero());
                    return new Sides(List.of("", "the rows with any " + amount.name()), 1, slope -> side);
                })
                .orElseGet(() -> new Sides(List.of(""), 1, slope -> Expr.zero()));
    }

    static Optional<Arms> arms(Task task) {
        return task.arms(Input.INSTRUMENT).or(() -> task.arms(Input.TREATMENT));
    }

    /** Describes an arm's rows or, beyond the last arm, those of the clusters that span arms. */
    String name(int arm) {
        return arm < names.size() ? names.get(arm) : "the rows on which the estimate rests";
    }
}
