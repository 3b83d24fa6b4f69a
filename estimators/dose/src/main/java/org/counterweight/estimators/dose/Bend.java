package org.counterweight.estimators.dose;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.Phrases;
import org.counterweight.core.Remedy;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Task;
import org.counterweight.core.result.ChiSquare;

/** Tests whether the response has more shape than the curve allows, by the next power's coefficient beside the covariates' main effects. */
final class Bend {
    private static final double SIGNIFICANT = 0.001;

    /** A bend that explains less of what the curve leaves than this is not worth a warning, however clear. */
    private static final double MATERIAL = 0.01;

    private Bend() {}

    static Optional<Warning> check(Task task, Covariate dose, Solution solution, Parameter curve, Expr weight) {
        Design design = Design.CONSTANT
                .with(Covariate.terms(task.covariates()))
                .with(DoseResponse.powers(dose, dose.standardised(), curve.size())
                        .slice(1, curve.size() + 1));
        Design all = design.with("outcome", task.outcome().standardised());
        Expr bound = solution.bind(weight);
        OrderedCholesky factor = task.sample().gram(all, bound, 1e-10);
        int last = design.size() - 1;
        double explained = Math.pow(factor.column(last)[last + 1], 2);
        if (!factor.keeps(last) || explained < MATERIAL * (explained + factor.remainder(last + 1))) {
            return Optional.empty();
        }
        Expr score = Expr.combination(factor.remainderCoefficients(last), all.terms())
                .times(Expr.combination(factor.remainderCoefficients(last + 1), all.terms()))
                .times(bound);
        double pValue = new ChiSquare(
                        explained * factor.remainder(last) / task.sample().covariance(List.of(score))[0][0], 1)
                .pValue();
        return Optional.of(pValue)
                .filter(p -> p < SIGNIFICANT)
                .map(p -> new Warning(
                                "terms-too-simple",
                                "The response to " + Phrases.quote(dose.name()) + " bends more than a curve of degree "
                                        + (curve.size() - 1)
                                        + " can, so the curve is wrong at some doses and its mean slope may be biased.")
                        .with(Remedy.of("dose-degree", Integer.toString(curve.size()), "allows one more bend")));
    }
}
