package org.counterweight.estimators.procedures;

import java.util.List;
import java.util.Optional;
import org.counterweight.core.Phrases;
import org.counterweight.core.Scale;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Interval;
import org.counterweight.core.result.Provenance;
import org.counterweight.core.spi.Procedure;

/**
 * VanderWeele and Ding's least risk ratio that an unmeasured confounder would need with both the treatment and the outcome to explain a ratio away.
 *
 * @param ratio that of the compared risks or means
 * @param ofEstimate {@code r + sqrt(r (r - 1))}, where r is that ratio or its inverse
 * @param ofInterval the same for the interval's end that is nearer 1
 */
record EValue(double ratio, double ofEstimate, double ofInterval) {
    /** Returns it for a ratio or for risks. */
    static Optional<EValue> of(Procedure.Review review, Estimate estimate) {
        Task task = review.task();
        Fit fit = review.fit();
        Provenance call = estimate.provenance();
        if (fit.comparedMeans().size() < 2) {
            return Optional.empty();
        }
        Covariate outcome = task.outcome();
        List<Expr> means = fit.comparedMeans();
        if ((call.measure().isEmpty()
                        && !(outcome.isIndicator()
                                && outcome.summary().min() == 0
                                && outcome.summary().max() == 1))
                || means.stream().limit(2).anyMatch(mean -> !(fit.solution().value(mean) > 0))) {
            return Optional.empty();
        }
        Expr logarithm = means.get(1).dividedBy(means.get(0)).log();
        double value = fit.solution().value(logarithm);
        boolean headline = call.scale() == Scale.RATIO && Math.abs(Math.log(fit.estimate()) - value) < 1e-12;
        Interval ends = headline
                ? estimate.interval()
                : review.judge(List.of(logarithm))
                        .inference(0, Scale.DIFFERENCE)
                        .interval(review.level());
        double lower = headline ? Math.log(ends.lower()) : ends.lower();
        double upper = headline ? Math.log(ends.upper()) : ends.upper();
        return Optional.of(new EValue(Math.exp(value), of(Math.abs(value)), of(Math.max(0, Math.max(lower, -upper)))));
    }

    private static double of(double logRatio) {
        return Math.exp(logRatio) + Math.sqrt(Math.exp(logRatio) * Math.expm1(logRatio));
    }

    String sentence() {
        return Phrases.number(ofEstimate) + ", and " + Phrases.number(ofInterval)
                + " for the interval. An unmeasured confounder would need that risk ratio with both the treatment and the outcome to explain away a ratio of "
                + Phrases.number(ratio);
    }
}
