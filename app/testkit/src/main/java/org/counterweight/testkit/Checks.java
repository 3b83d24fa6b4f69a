package org.counterweight.testkit;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.counterweight.core.Column;
import org.counterweight.core.Input;
import org.counterweight.core.InputException;
import org.counterweight.core.Quantity;
import org.counterweight.core.Scale;
import org.counterweight.core.Table;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.Task;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Provider;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.spi.MomentModel;
import org.counterweight.core.spi.Stage;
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
    private final Function<Quantity, OptionalDouble> truth;
    private final Fixture fixture;
    private final Estimate plain;
    private final String outcome;
    private final boolean ownVariance;

    /** Whether the estimate depends on the seed, as it does with folds, which are drawn by a row's place in the table. */
    private final boolean seeded;

    Checks(
            Counterweight engine,
            Table table,
            Analysis given,
            Function<Quantity, OptionalDouble> truth,
            Spy spy,
            Provider provider) {
        this.engine = engine;
        this.spy = spy;
        this.provider = provider;
        this.truth = truth;
        plain = engine.estimate(table, given.withThreads(1));
        if (provider instanceof Stage stage
                && !stage.handlesMissing(plain.provenance().options().getOrDefault("missing", ""))
                && Stream.concat(
                                stage.options().stream().map(Option::name),
                                stage.inputs().stream()
                                        .filter(Input::isRequired)
                                        .map(Input::id))
                        .noneMatch(flag -> plain.provenance().options().containsKey(flag)
                                || !columns(flag).isEmpty())) {
            throw new AssertionError(stage.id() + " did not run. Give one of its options or inputs in with().");
        }
        fixture = Fixture.of(table, columns("weights").stream().findFirst());
        analysis = given.withWeights(Fixture.WEIGHT);
        outcome = columns(Input.OUTCOME.id()).get(0);
        ownVariance =
                provider instanceof MomentModel model && model.ownVariance().isPresent();
        seeded = estimate(fixture, analysis).value()
                != estimate(fixture, analysis.withSeed(-1)).value();
    }

    private List<String> columns(String role) {
        return plain.provenance().columns().getOrDefault(role, List.of());
    }

    void run(Check check) {
        switch (check) {
            case DERIVATIVES -> inspect(FitChecks::derivatives);
            case EQUATIONS -> {
                // Inside a stage the equations hold under its weights, which the fit does not show.
                if (!(provider instanceof Stage)) {
                    inspect(FitChecks::equations);
                }
            }
            case SERIALISATION -> inspect((fit, task) -> FitChecks.serialisable(fit));
            case ROW_ORDER -> {
                if (!seeded) {
                    same(
                            estimate(fixture.shuffled(), analysis),
                            EXACT,
                            plain.draws().isEmpty());
                }
            }
            case UNITS ->
                columns(Input.COVARIATES.id()).stream()
                        .filter(fixture::hasNumbers)
                        .findFirst()
                        .ifPresent(name -> same(
                                estimate(fixture.change(name, x -> 1024 * x + 4096), analysis),
                                seeded ? 0.1 : EXACT,
                                true));
            case OUTCOME_ZERO -> outcomeZero();
            case THREADS -> {
                Estimate one = estimate(fixture, analysis.withThreads(1));
                Estimate three = estimate(fixture, analysis.withThreads(3));
                FitChecks.close("the estimate on three threads", three.value(), one.value(), 0);
                FitChecks.close("its standard error", three.standardError(), one.standardError(), 0);
            }
            case WEIGHTS -> weights();
            case CLUSTERS ->
                near(
                        "the error with every row copied within its cluster",
                        estimate(
                                fixture.twice(),
                                columns("cluster").isEmpty() ? analysis.withCluster(Fixture.ROW) : analysis),
                        0.2);
            case VARIANCE -> {
                if (!ownVariance) {
                    String other = provider instanceof VarianceStrategy ? "sandwich" : "weighted-bootstrap";
                    near("the " + other + "'s error", estimate(fixture, analysis.withVariance(other)), 0.15);
                }
            }
            case RECOVERY ->
                FitChecks.close(
                        "the estimate",
                        plain.value(),
                        truth.apply(plain.provenance().quantity())
                                .orElseThrow(
                                        () -> new AssertionError(
                                                "the right answer is not known. Give it with recovering(), or leave this check out with except().")),
                        4 * plain.standardError());
            case REFIT -> refit();
            case DECLARATION -> Announcement.check(provider.getClass());
        }
    }

    private void inspect(BiConsumer<Fit, Task> inspection) {
        if (!ownVariance) {
            spy.inspect(engine, fixture.table(), analysis, inspection);
        }
    }

    private void weights() {
        same(estimate(fixture.change(Fixture.WEIGHT, weight -> 64 * weight), analysis), EXACT, true);
        int rows = fixture.table().rows();
        Fixture both = fixture.twice();
        Column weight = both.table().column(Fixture.WEIGHT);
        Fixture faint = both.changeRows(Fixture.WEIGHT, row -> weight.value(row) * (row < rows ? 1 : 1e-9));
        if (fixture.hasNumbers(outcome)) {
            DoubleSummaryStatistics range =
                    fixture.values(outcome).filter(Double::isFinite).summaryStatistics();
            Column y = both.table().column(outcome);
            faint = faint.changeRows(
                    outcome, row -> row < rows ? y.value(row) : range.getMin() + range.getMax() - y.value(row));
        }
        same(
                estimate(faint, analysis),
                ownVariance || seeded || !plain.selections().isEmpty() ? 1.5 : 0.1,
                false);
    }

    /** Both outcomes lie beyond 0 and 1, since an estimator may rightly model a risk in another way. */
    private void outcomeZero() {
        if (plain.provenance().quantity().scale() != Scale.DIFFERENCE || !fixture.hasNumbers(outcome)) {
            return;
        }
        DoubleSummaryStatistics range =
                fixture.values(outcome).filter(Double::isFinite).summaryStatistics();
        double width = range.getMax() - range.getMin();
        double shift = 1 + width - range.getMin();
        Estimate near;
        try {
            near = estimate(fixture.change(outcome, y -> y + shift), analysis);
        } catch (InputException needsARisk) {
            return;
        }
        if (near.warnings().stream().noneMatch(warning -> warning.code().equals("depends-on-zero"))) {
            FitChecks.close(
                    "the estimate with a constant added to the outcome, in a fit that lacks withDependenceOnZero,",
                    estimate(fixture.change(outcome, y -> y + shift + 1024 * width), analysis)
                            .value(),
                    near.value(),
                    (seeded ? 0.1 : EXACT) * near.standardError());
        }
    }

    /**
     * A bootstrap solves the stated equations again, so it shares any mistake in them. This changes the weights a little,
     * in random directions, and calls the estimator anew. The estimate should move by the sum of the claimed influences
     * along each direction, and what is left over is the part of its error that the variance has wrong.
     */
    private void refit() {
        if (ownVariance || provider instanceof VarianceStrategy) {
            return;
        }
        Estimate detailed = estimate(fixture, analysis.withRowDetails());
        Column claimed = detailed.rowDetails().orElseThrow().column("influence");
        Column weight = fixture.table().column(Fixture.WEIGHT);
        int directions = 6;
        double step = 1e-3;
        double wrong = 0;
        for (int direction = 0; direction < directions; direction++) {
            double[] signs = new Random(direction)
                    .ints(claimed.size(), 0, 2)
                    .mapToDouble(bit -> 2 * bit - 1)
                    .toArray();
            double moved = estimate(
                                    fixture.changeRows(
                                            Fixture.WEIGHT, row -> weight.value(row) * (1 + step * signs[row])),
                                    analysis)
                            .value()
                    - detailed.value();
            double expected = IntStream.range(0, signs.length)
                    .mapToDouble(row -> signs[row] * claimed.value(row))
                    .filter(Double::isFinite)
                    .sum();
            wrong += Math.pow(moved / step - expected, 2) / directions;
        }
        double variance = IntStream.range(0, claimed.size())
                .mapToDouble(row -> Math.pow(claimed.value(row), 2))
                .filter(Double::isFinite)
                .sum();
        // Learners and the weighting of surplus equations move with the rows too, which a variance rightly ignores.
        boolean approximate = seeded
                || detailed.statistics().containsKey("hansen-j")
                || detailed.statistics().containsKey("imbalance-left");
        FitChecks.close(
                "the error in the influence, as a share of the standard error (is an earlier step bound, and so taken as known?),",
                Math.sqrt(wrong / variance),
                0,
                approximate ? 0.5 : 0.02);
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
