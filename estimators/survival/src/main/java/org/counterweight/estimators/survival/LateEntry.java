package org.counterweight.estimators.survival;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Remedy;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.spi.Stage;

/**
 * Rows that ended before they would have entered are never seen, so those seen are the hardier. Weighted by one over their chance S of lasting until their
 * entry, they stand for all again, and can be balanced. The curves allow for entry by their risk sets, so they take the balancing weights alone.
 */
final class LateEntry {

    private LateEntry() {}

    /** Returns 1 / S from each arm's Cox model of any end, unless no row ends before the last has entered . */
    static Optional<Stage.Weights> weights(Task task, Leaving ended) {
        ended.determined().stream().findFirst().ifPresent(arm -> {
            throw new NoSolutionException(
                            "The covariates all but determine which of " + arm.description()
                                    + " end before the last has entered, so no weights can stand for those who were never seen. Use fewer covariates.")
                    .with(Remedy.of("censoring", "independent", "takes the rows as they were seen"));
        });
        Expr factor = task.treatment().all().stream()
                .map(arm -> ended.in(arm)
                        .map(FittedHazard::inverseToEntry)
                        .orElse(Expr.one())
                        .when(arm.indicator()))
                .reduce(Expr.zero(), Expr::plus);
        return ended.models().isEmpty()
                ? Optional.empty()
                : Optional.of(new Stage.Weights(task.solve(ended.steps()), factor, List.of()));
    }

    /** Returns a fit that was made under those weights, with later steps to be solved without them. */
    static Fit left(Task task, Fit balanced) {
        return balanced.continued(task.after(balanced.solution()))
                .withNote(
                        "Late entry",
                        "In balancing, each row also stands for those like it that ended before they could enter, by a Cox model in each arm.");
    }
}
