package org.counterweight.engine.infer;

import java.util.Optional;
import java.util.function.Supplier;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Quantity.Measure;
import org.counterweight.core.Scale;
import org.counterweight.core.internal.Uncertainty;
import org.counterweight.core.model.Fit;
import org.counterweight.core.result.Inference;
import org.counterweight.core.result.Interval.IntervalMethod;
import org.counterweight.core.result.Spread;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.engine.plan.AnalysisRequest.Flag;
import org.counterweight.engine.plan.EngineOptions;
import org.counterweight.engine.plan.Plan;
import org.counterweight.engine.sample.SampleTask;
import org.counterweight.tables.parts.Once;
import org.jspecify.annotations.Nullable;

/** What the call's variance makes of one fit. Nothing is computed until it is wanted. A ratio is judged by its logarithm. */
public final class Judgement {
    private final Plan plan;
    private final Fit fit;
    private final SampleTask task;
    private final Scale scale;
    private final Supplier<Fit> tested = new Once<>(this::tested);
    private final Supplier<Optional<Uncertainty>> own = new Once<>(this::own);
    private final Supplier<Inference> inference = new Once<>(this::infer);
    private @Nullable Supplier<Optional<Spread>> spread;

    /** The task is that of the rows as they were given. */
    public Judgement(Plan plan, Fit fit, SampleTask task) {
        this.plan = plan;
        this.fit = fit;
        this.task = task;
        scale = plan.measureInside(0)
                .map(Measure::scale)
                .orElse(plan.settings().quantity().scale());
    }

    private Fit tested() {
        if (scale != Scale.RATIO) {
            return fit;
        }
        double estimate = fit.estimate();
        if (!(estimate > 0)) {
            throw new NoSolutionException("The ratio is " + Phrases.number(estimate)
                    + ", and has an interval only if it is positive. Estimate a difference.");
        }
        Fit logged = fit.restated(fit.target().log());
        return fit.inference()
                .map(given ->
                        logged.withInference(Inference.normal(Math.log(estimate), given.standardError() / estimate)))
                .orElse(logged);
    }

    private Optional<Uncertainty> own() {
        if (plan.model().ownVariance().isPresent()) {
            return Optional.empty();
        }
        return plan.call().has(Flag.DESIGN)
                ? Optional.of(Uncertainty.SANDWICH)
                : strategy().uncertainty(tested.get(), task);
    }

    private VarianceStrategy strategy() {
        return plan.settings().get(EngineOptions.VARIANCE);
    }

    /** Lets the targets' spread share a batch of the solution's sample, unless it has been asked for already. */
    public Supplier<Optional<Spread>> share(Batch batch) {
        if (spread == null) {
            Optional<Supplier<Spread>> asked = own.get()
                    .map(way -> way.ask(batch, fit.solution(), tested.get().targets()));
            spread = new Once<>(() -> asked.map(Supplier::get));
        }
        return spread;
    }

    /** Returns that of the fit's targets, with a ratio's logarithm first, if the strategy judges any targets. */
    public Optional<Spread> spread() {
        return share(fit.solution().sample().batch()).get();
    }

    private Inference infer() {
        Inference inner = spread().map(targets -> own.get().orElseThrow().headline(targets))
                .orElseGet(() -> plan.model().ownVariance().isPresent()
                        ? tested.get().inference().orElseThrow()
                        : strategy().infer(tested.get(), task));
        if (!Double.isFinite(fit.estimate())
                || (!Double.isFinite(inner.standardError()) && inner.method() != IntervalMethod.NONE)) {
            throw new NoSolutionException(
                    plan.model().id() + " gives no finite estimate and standard error on these data."
                            + " Try fewer covariates or another estimator.");
        }
        return scale == Scale.DIFFERENCE ? inner : new ScaledInference(scale, fit.estimate(), inner);
    }

    public Inference inference() {
        return inference.get();
    }

    /** Returns how to judge further targets. The estimate itself is always judged first. */
    public Uncertainty uncertainty() {
        inference();
        return own.get().orElse(Uncertainty.SANDWICH);
    }
}
