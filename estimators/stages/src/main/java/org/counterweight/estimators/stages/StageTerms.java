package org.counterweight.estimators.stages;

import java.util.OptionalInt;
import org.counterweight.core.Input;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Terms;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.Stage;
import org.counterweight.core.spi.StandardOptions;

/** What the stages' own models are fitted on. */
final class StageTerms {
    private StageTerms() {}

    /** Returns the covariates' terms at the estimator's degree if that is fixed, and else their main effects. */
    static Terms of(Task task) {
        Settings settings = task.settings();
        return task.sieve()
                .terms(
                        settings.find(StandardOptions.DEGREE_OR_AUTO)
                                .orElse(OptionalInt.empty())
                                .orElse(1),
                        settings.find(StandardOptions.INTERACTIONS).orElse(false));
    }

    /** Returns the arms whose overlap matters: the instrument's if there is one, and else the treatment's. */
    static Input balanced(Settings settings) {
        return settings.coding(Input.INSTRUMENT).isPresent() ? Input.INSTRUMENT : Input.TREATMENT;
    }

    /** Returns the terms that the earlier ones do not determine among some rows. */
    static Design independent(Design design, double[][] gram) {
        return design.select(OrderedCholesky.of(gram, 1e-10)::keeps);
    }

    /** Returns Kish's effective size, {@code sum[w]^2 / sum[w^2]}, of the sample's weights times a factor. */
    static double effectiveSize(Sample sample, Expr factor) {
        Batch batch = sample.batch();
        Batch.Total total = batch.sum(factor);
        double squares = batch.sum(factor.squared().times(sample.weight())).scalar();
        return total.scalar() * total.scalar() / squares;
    }

    /** Reports the effective size that some weights leave, and warns if it is under a tenth of what it was. */
    static Fit withEffectiveSize(Fit fit, Stage.Weights weights, String name, String cause, String remedy) {
        Sample sample = weights.solution().sample();
        double before = effectiveSize(sample, Expr.one());
        double after = effectiveSize(sample, weights.solution().bind(weights.factor()));
        Fit reported = fit.withStatistic(name, after);
        return after >= 0.1 * before
                ? reported
                : reported.withWarning(new Warning(
                        "extreme-weights",
                        "After weighting " + cause + ", the " + Phrases.count(sample.size(), "row") + " count as "
                                + Phrases.number(after)
                                + ". The result rests on few rows, and its interval may be too short. " + remedy));
    }
}
