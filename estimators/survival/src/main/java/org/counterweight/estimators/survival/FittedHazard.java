package org.counterweight.estimators.survival;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Failure;
import org.counterweight.core.model.SelfSolving;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.rows.Sample;

/** A fitted {@link Hazard} as a step. Its coefficients are stacked, with a factor on its hazard in each span of time, which is 1 at the solution. */
final class FittedHazard {

    private static final int THINNING = 16;
    private static final int THINNED_ROWS = 10_000;

    private static final Failure FAILURE =
            new Failure("A hazard has no Cox model", "Use fewer covariates, or an earlier --horizon.");

    private final Hazard hazard;
    private final Hazard.State state;
    private final Parameter factors;
    private final Parameter slopes;

    /** Each row's hazard as a multiple of the baseline. */
    private final Expr own;

    private final Expr baseline;
    private final Step step;

    private FittedHazard(Sample sample, Hazard hazard) {
        this.hazard = hazard;
        state = hazard.fit(sample, start(sample, hazard), FAILURE);
        Design exposures = hazard.exposures(state);
        factors = Parameter.of("hazard in each span", exposures);
        slopes = Parameter.of("Cox model", hazard.terms());
        own = slopes.size() == 0 ? Expr.one() : slopes.index().exp();
        baseline = factors.index(exposures.map(span -> Expr.constant(1.0 / hazard.spans())));
        List<Moment> moments = new ArrayList<>();
        for (int span = 0; span < hazard.spans(); span++) {
            moments.add(Moment.of(hazard.leavesIn(span)
                    .minus(own.times(exposures.terms().get(span)).times(factors.coefficient(span)))
                    .when(hazard.member())));
        }
        List<Parameter> parameters = slopes.size() == 0 ? List.of(factors) : List.of(factors, slopes);
        if (slopes.size() > 0) {
            moments.add(new Moment(
                    hazard.leaves().minus(own.times(factors.index())).when(hazard.member()), hazard.terms()));
        }
        step = SelfSolving.of(parameters, earlier -> {
            Hazard.State again = earlier.sample().equals(sample)
                    ? state
                    : hazard.fit(earlier.sample(), state.coefficients(), FAILURE);
            return new SelfSolving.Root(
                    Coefficients.none()
                            .with(factors, hazard.factors(again, state))
                            .with(slopes, again.coefficients()),
                    () -> Equations.of(parameters, moments));
        });
    }

    /** Returns the fit, unless the terms all but determine who leaves. */
    static Optional<FittedHazard> of(Sample sample, Hazard hazard) {
        try {
            return Optional.of(new FittedHazard(sample, hazard));
        } catch (NoSolutionException none) {
            return Optional.empty();
        }
    }

    /** Returns rows that are enough for a rough fit, if the sample is large. */
    static Optional<Sample> thinned(Sample sample) {
        return sample.thinnedAtMost(THINNING, THINNED_ROWS);
    }

    private static double[] start(Sample sample, Hazard hazard) {
        double[] none = new double[hazard.terms().size()];
        try {
            return thinned(sample)
                    .map(some -> hazard.fit(some, none, FAILURE).coefficients())
                    .orElse(none);
        } catch (NoSolutionException thinnedOnly) {
            return none;
        }
    }

    Hazard hazard() {
        return hazard;
    }

    Step step() {
        return step;
    }

    Expr residual() {
        return hazard.residual(state);
    }

    /** Returns the baseline's running sum, as minus the logarithm of the chance of staying. The array must not be changed. */
    double[] logs() {
        return state.runningLogs();
    }

    /** Returns the same without any terms. */
    double[] plainLogs(Sample sample) {
        return hazard.at(sample, new double[slopes.size()]).runningLogs();
    }

    /** Returns one over a row's chance of staying for as long as it was at risk. */
    Expr inverse() {
        return own.times(factors.index().plus(hazard.met(state.runningLogs()).minus(hazard.met(state.running()))))
                .exp();
    }

    /** Returns one over a row's chance of staying from the start until its entry. */
    Expr inverseToEntry() {
        Expr entered = hazard.entered().orElseThrow();
        return own.times(factors.index(hazard.upTo(entered, state))
                        .plus(entered.lookUp(state.runningLogs()).minus(entered.lookUp(state.running()))))
                .exp();
    }

    /** Returns what multiplies the {@link #logs} for a row. */
    Expr rate() {
        return own.times(baseline);
    }

    /** Returns the mean of the spans' factors, by which the baseline is taken to move as a whole. */
    Expr baseline() {
        return baseline;
    }
}
