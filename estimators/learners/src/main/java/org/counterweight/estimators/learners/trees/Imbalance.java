package org.counterweight.estimators.learners.trees;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.counterweight.core.Estimand;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Target;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Diagnostic;

/**
 * The bias in a contrast of two arms that predictions of their leftover outcomes suggest.
 *
 * @param noise its standard error, if it was measured on only some of the rows
 * @param error the standard error of that contrast
 */
record Imbalance(double bias, double noise, double error) {
    /** The predictions are on the standardised outcome's scale. There is none for a fit without weights or a representer. */
    static Optional<Imbalance> of(Diagnostic.Review review, Sample sample, Arms arms, Map<Arm, Expr> predictions) {
        Fit fit = review.fit();
        Task task = review.task();
        return fit.weighting()
                .map(weighting -> fit.solution().bind(weighting.weight()))
                .or(() -> fit.representer().map(arms.sign()::times))
                .map(weight -> {
                    // Overlap weights and a regression's define their own target, which both arms then show.
                    Expr target = fit.weighting()
                            .filter(weighting -> task.settings().quantity() != Estimand.ATO)
                            .map(Weighting::target)
                            .orElse(weight);
                    Expr influence = Expr.zero();
                    double bias = 0;
                    for (Map.Entry<Arm, Expr> arm : predictions.entrySet()) {
                        for (Expr rows : List.of(
                                target, weight.when(arm.getKey().indicator()).negate())) {
                            double[] sums = sample.batch()
                                    .sum(rows, Design.CONSTANT.with("", arm.getValue()))
                                    .vector();
                            double scale = (arm.getKey().equals(arms.treated()) ? 1 : -1) / Math.abs(sums[0]);
                            bias += scale * sums[1];
                            influence = influence.plus(rows.times(arm.getValue().minus(sums[1] / sums[0]))
                                    .times(scale));
                        }
                    }
                    double unsampled =
                            1 - (double) sample.size() / (double) task.sample().size();
                    return new Imbalance(
                            bias,
                            unsampled == 0
                                    ? 0
                                    : Math.sqrt(
                                            unsampled * sample.withoutClusters().covariance(List.of(influence))[0][0]),
                            error(review) / task.outcome().summary().deviation());
                });
    }

    /** The contrast is the reduced form if there is one, and otherwise the difference of the means, whatever the scale. */
    private static double error(Diagnostic.Review review) {
        Fit fit = review.fit();
        return fit.sets(TargetSet.Use.TABLE).stream()
                .flatMap(set -> set.targets().stream())
                .filter(target -> target.name().id().equals("reduced-form"))
                .map(Target::formula)
                .findFirst()
                .or(() -> review.provenance()
                        .measure()
                        .filter(measure -> fit.comparedMeans().size() > 1)
                        .map(measure -> fit.comparedMeans()
                                .get(1)
                                .minus(fit.comparedMeans().get(0))))
                .map(contrast -> Math.sqrt(fit.solution().covariance(List.of(contrast))[0][0]))
                .orElse(review.standardError());
    }

    boolean exceeds(double errors) {
        return Math.abs(bias) > errors * error + 2.5 * noise;
    }

    double inErrors() {
        return Math.abs(bias) / error;
    }
}
