package org.counterweight.estimators.unconfounded;

import java.util.List;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.RowEffect;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;

/** Each row's effect, as T's part of the weighted regression of Y on the terms u and on T times (1, the modifiers). */
final class OwnEffects {

    private OwnEffects() {}

    static RowEffect of(Task task, Calibration calibration) {
        Design terms = calibration.terms().design();
        Design modifiers = task.including(new Terms(
                        "",
                        calibration
                                .findings()
                                .map(found -> Design.CONSTANT.with(found.modifiers(0)))
                                .orElseGet(() -> RowEffect.modifiers(task, terms)),
                        List.of()))
                .design();
        RowEffect own = on(task, calibration, modifiers);
        return new RowEffect(
                own.effect(),
                own.steps(),
                () -> RowEffect.widened(task, modifiers).map(more -> on(task, calibration, more)));
    }

    private static RowEffect on(Task task, Calibration calibration, Design modifiers) {
        Design terms = calibration.terms().design();
        Expr treated = task.treatment().indicator();
        // A modifier that no weights could balance is still needed beside its product.
        Design baseline = terms.with(modifiers);
        Design all = baseline.with(modifiers.map(term -> term.when(treated)));
        Expr weight = calibration.weighting().weight();
        OrderedCholesky gram = task.sample().gram(all, calibration.solution().bind(weight), 1e-9);
        if (!gram.keeps(baseline.size())) {
            throw new NoSolutionException(
                    "The covariates determine the treatment, so no row has an effect of its own.");
        }
        Parameter regression = Parameter.of("regression for the rows' effects", all.select(gram::keeps));
        return new RowEffect(
                regression.index(
                        baseline.map(term -> Expr.zero()).with(modifiers).select(gram::keeps)),
                List.of(Equations.of(
                        regression,
                        task.outcome().centred().minus(regression.index()).times(weight),
                        regression.design())));
    }
}
