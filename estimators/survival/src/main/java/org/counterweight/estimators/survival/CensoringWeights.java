package org.counterweight.estimators.survival;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.counterweight.core.Label;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.Phrases;
import org.counterweight.core.Warning;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Moment;
import org.counterweight.core.model.SelfSolving;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Task;
import org.counterweight.core.result.Listing;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.rows.Summary;

/**
 * One arm's risks as weighted means of the events, each divided by its row's chance G of being followed until just before it. The model's coefficients are
 * stacked, with a factor on its hazard in each span of time, which is 1 at the solution.
 */
final class CensoringWeights implements Incidence {
    private static final int FEW = 10;
    private static final int THINNING = 16;
    private static final int THINNED_ROWS = 10_000;

    private final History history;
    private final Arm arm;
    private final Expr inverse;
    private final List<Step> steps;

    private CensoringWeights(History history, Arm arm, Expr inverse, List<Step> steps) {
        this.history = history;
        this.arm = arm;
        this.inverse = inverse;
        this.steps = steps;
    }

    /** Returns the main effects, without any large category's. */
    static Design terms(Task task) {
        Set<String> large = Covariate.large(task.covariates()).keySet();
        return Covariate.design(task.covariates().stream()
                .filter(covariate -> !large.contains(covariate.column()))
                .toList());
    }

    static CensoringWeights of(Sample sample, History history, Arm arm, Optional<CensoringHazard> model) {
        return model.map(hazard -> fitted(sample, history, arm, hazard))
                .orElseGet(() -> new CensoringWeights(history, arm, Expr.one(), List.of()));
    }

    private static CensoringWeights fitted(Sample sample, History history, Arm arm, CensoringHazard hazard) {
        Failure failure = new Failure(
                "The censoring of " + arm.description() + " has no Cox model",
                "Use fewer covariates, or an earlier --horizon.");
        CensoringHazard.State state = hazard.fit(sample, start(sample, hazard, failure), failure);
        Design exposures = hazard.exposures(state);
        Parameter factors = Parameter.of("censoring's hazard in each span", exposures);
        Parameter slopes = Parameter.of("censoring of " + arm.description(), hazard.terms());
        Expr own = slopes.size() == 0 ? Expr.one() : slopes.index().exp();
        List<Moment> moments = new ArrayList<>();
        for (int span = 0; span < hazard.spans(); span++) {
            moments.add(Moment.of(hazard.censoredIn(span)
                    .minus(own.times(exposures.terms().get(span)).times(factors.coefficient(span)))
                    .when(arm.indicator())));
        }
        List<Parameter> parameters = slopes.size() == 0 ? List.of(factors) : List.of(factors, slopes);
        if (slopes.size() > 0) {
            moments.add(new Moment(
                    hazard.censored().minus(own.times(factors.index())).when(arm.indicator()), hazard.terms()));
        }
        Step step = SelfSolving.of(parameters, earlier -> {
            CensoringHazard.State again = earlier.sample().equals(sample)
                    ? state
                    : hazard.fit(earlier.sample(), state.coefficients(), failure);
            return new SelfSolving.Root(
                    Coefficients.none()
                            .with(factors, hazard.factors(again, state))
                            .with(slopes, again.coefficients()),
                    () -> Equations.of(parameters, moments));
        });
        Expr met = factors.index().plus(hazard.met(state.runningLogs()).minus(hazard.met(state.running())));
        return new CensoringWeights(history, arm, own.times(met).exp(), List.of(step));
    }

    private static double[] start(Sample sample, CensoringHazard hazard, Failure failure) {
        double[] none = new double[hazard.terms().size()];
        try {
            return sample.thinnedAtMost(THINNING, THINNED_ROWS)
                    .map(some -> hazard.fit(some, none, failure).coefficients())
                    .orElse(none);
        } catch (NoSolutionException thinnedOnly) {
            return none;
        }
    }

    static Solution solve(Solution solution, List<CensoringWeights> arms) {
        return solution.then(arms.stream().flatMap(own -> own.steps.stream()).toArray(Step[]::new));
    }

    @Override
    public Expr risk(double horizon) {
        return inverse.when(history.eventBy(horizon));
    }

    @Override
    public Expr restrictedMean(double horizon) {
        return risk(horizon).times(history.time().minus(horizon)).plus(horizon);
    }

    /** Reports how many effective rows are left of those whose state at the horizon is known, and warns if few carry an arm's curve. */
    static Fit described(Fit fit, List<CensoringWeights> arms, double horizon) {
        Sample sample = fit.solution().sample();
        Batch batch = sample.batch();
        record Sums(
                Arm arm,
                Batch.Total total,
                Batch.Total squares,
                Batch.Total events,
                Supplier<List<Summary>> heaviest,
                Batch.Total count) {}
        List<Sums> asked = arms.stream()
                .map(own -> {
                    Expr known = own.history
                            .censored()
                            .when(Expr.constant(horizon).exceeds(own.history.time()))
                            .complement();
                    Expr weight = fit.solution()
                            .bind(fit.weighting()
                                    .orElseThrow()
                                    .in(own.arm)
                                    .times(own.inverse)
                                    .when(known)
                                    .when(own.arm.indicator()));
                    Expr ofEvent = weight.when(own.history.eventBy(horizon));
                    return new Sums(
                            own.arm,
                            batch.sum(weight),
                            batch.sum(weight.squared().times(sample.weight())),
                            batch.sum(ofEvent),
                            batch.summarise(sample.weight(), List.of(ofEvent.times(sample.weight()))),
                            batch.sum(Expr.one().dividedBy(sample.weight()).when(ofEvent)));
                })
                .toList();
        Map<String, List<Double>> rows = new LinkedHashMap<>();
        List<String> thin = new ArrayList<>();
        for (Sums sums : asked) {
            double effective = Math.pow(sums.total.scalar(), 2) / sums.squares.scalar();
            double share = sums.events.scalar() > 0 ? sums.heaviest.get().get(0).max() / sums.events.scalar() : 0;
            rows.put(sums.arm.level(), List.of((double) sums.arm.rows(), effective, share));
            if (!(effective >= Math.max(FEW, (double) sums.arm.rows() / (2 * FEW)))
                    || (share > 1.0 / FEW && share * sums.count.scalar() > FEW)) {
                thin.add(sums.arm.description() + " count as " + Phrases.number(effective)
                        + " by the horizon, and one row has " + Phrases.percent(share) + " of their risk");
            }
        }
        Fit described = fit.withListing(new Listing(
                new Label("censoring", "Arm, weighted for censoring"),
                List.of(
                        new Label("rows", "Rows"),
                        new Label("effective", "Effective at the horizon"),
                        new Label("largestShare", "One row's share of the risk")),
                rows));
        return thin.isEmpty()
                ? described
                : described.withWarning(
                        new Warning(
                                "extreme-censoring-weights",
                                "Once they are weighted for censoring, " + thin.get(0)
                                        + ". A few rows carry the curve, so its interval may be too short. Try an earlier --horizon."));
    }
}
