package org.counterweight.testkit;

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
