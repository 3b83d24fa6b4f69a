package org.counterweight.estimators.instrument;

import java.util.OptionalInt;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Calibration;
import org.counterweight.core.model.FirstStage;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;

/** The estimator of Ai, Huang and Zhang: {@code ATE = mean[(2Z-1) w Y / d]}, with d the fitted compliance. */
final class RatioForm {

    private RatioForm() {}

    static Fit fit(Task task, Calibration calibration, OptionalInt complianceDegree) {
        ComplianceSelector.Choice choice = new ComplianceSelector(task, calibration).toDivideBy(complianceDegree);
        Compliance compliance = choice.compliance();
        Expr contrast = task.instrument().sign().times(calibration.weighting().weight());
        Contrasts contrasts = new Contrasts(task, calibration);
        Solution staged = compliance.solution().then(contrasts.steps());
        Parameter effect = Parameter.scalar("effect");
        Solution solution = staged.then(
                compliance.meanOver(effect, contrast.times(task.outcome().value())));
        FirstStage firstStage = FirstStage.of(solution, contrasts.firstStage());
        Fit fit = compliance
                .addTo(choice.addTo(calibration.fit(solution, effect.index())))
                .withDependenceOnZero("");
        // Compliance of both signs can average zero, and the ATE is still identified.
        if (compliance.weakRows() > 0) {
            if (choice.terms().size() == 1) {
                firstStage.requireNonZero(task);
            }
            fit = firstStage.addTo(fit, task);
        }
        return contrasts.besideAnotherEstimand(
                fit,
                firstStage,
                new Uptake(task, choice.terms().design()).reversal().isPresent());
    }
}
