package org.counterweight.testkit;

import org.counterweight.core.InputException;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.engine.Analysis;
import org.counterweight.engine.Counterweight;

/** Runs the checks that compare whole estimates. */
final class Checks {
    private static final double EXACT = 1e-5;

    private final Counterweight engine;
    private final Analysis analysis;
    private final Spy spy;
    private final Provider provider;
    private final Fixture fixture = Fixture.standard();
    private final Estimate plain;

    Checks(Counterweight engine, Analysis analysis, Spy spy, Provider provider) {
        this.engine = engine;
        this.analysis = analysis;
        this.spy = spy;
        this.provider = provider;
        plain = engine.estimate(fixture.table(), analysis.withThreads(1));
    }

    void run(Check check) {
        boolean ownVariance =
                provider instanceof MomentModel model && model.ownVariance().isPresent();
        // Folds and replicates are drawn by a row's place in the table.
        boolean seeded =
                plain.value() != estimate(fixture, analysis.withSeed(2)).value();
        switch (check) {
            case DERIVATIVES, EQUATIONS -> {
                if (!ownVariance) {
                    spy.inspect(
                            engine,
                            fixture.table(),
                            analysis,
                            check == Check.DERIVATIVES ? FitChecks::derivatives : FitChecks::equations);
                }
            }
            case SERIALISATION -> {
                if (!ownVariance) {
                    spy.inspect(engine, fixture.table(), analysis, (fit, task) -> FitChecks.serialisable(fit));
                }
            }
            case ROW_ORDER -> {
                if (!seeded) {
                    same(
                            estimate(fixture.shuffled(), analysis),
                            EXACT,
                            plain.draws().isEmpty());
                }
            }
            case UNITS ->
                same(estimate(fixture.change("a", a -> 1024 * a + 4096), analysis), seeded ? 0.1 : EXACT, true);
            case OUTCOME_ZERO -> outcomeZero(seeded);
            case THREADS -> same(estimate(fixture, analysis.withThreads(3)), 0, true);
            case WEIGHTS -> {
                same(estimate(fixture.change("s", s -> 64 * s), analysis), EXACT, true);
                Fixture contrary = fixture.change("y", y -> 1 - y).change("s", s -> 1e-9);
                same(
                        estimate(fixture.plus(contrary), analysis),
                        ownVariance || seeded || !plain.selections().isEmpty() ? 1.5 : 0.1,
                        false);
            }
            case CLUSTERS ->
                near(
                        "the error with every row copied within its cluster",
                        estimate(fixture.plus(fixture), analysis.withCluster("row")),
                        0.2);
            case VARIANCE -> {
                if (!ownVariance) {
                    String other = provider instanceof VarianceStrategy ? "sandwich" : "weighted-bootstrap";
                    near("the " + other + "'s error", estimate(fixture, analysis.withVariance(other)), 0.15);
                }
            }
        }
    }

    /** Both outcomes lie beyond 0 and 1, since an estimator may rightly model a risk in another way. */
    private void outcomeZero(boolean seeded) {
        Estimate near;
        try {
            near = estimate(fixture.change("y", y -> y + 2), analysis);
        } catch (InputException needsARisk) {
            return;
        }
        if (near.warnings().stream().noneMatch(warning -> warning.code().equals("depends-on-zero"))) {
            FitChecks.close(
                    "the estimate with 1024 added to the outcome, in a fit that lacks withDependenceOnZero,",
                    estimate(fixture.change("y", y -> y + 1026), analysis).value(),
                    near.value(),
                    (seeded ? 0.1 : EXACT) * near.standardError());
        }
    }

    private Estimate estimate(Fixture data, Analysis changed) {
        return engine.estimate(data.table(), changed);
    }

    /** The tolerance is in standard errors. */
    private void same(Estimate other, double tolerance, boolean errorToo) {
        FitChecks.close("the estimate", other.value(), plain.value(), tolerance * plain.standardError());
        if (errorToo) {
            FitChecks.close(
                    "the standard error",
                    other.standardError(),
                    plain.standardError(),
                    tolerance * plain.standardError());
        }
    }

    private void near(String what, Estimate other, double share) {
        FitChecks.close(what, other.standardError(), plain.standardError(), share * plain.standardError());
    }
}
