package org.counterweight.variance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.ServiceLoader;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.Estimand;
import org.counterweight.core.InputException;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.internal.Kernel;
import org.counterweight.core.internal.Solver;
import org.counterweight.core.model.Arm;
import org.counterweight.core.model.ArmMeans;
import org.counterweight.core.model.Arms;
import org.counterweight.core.model.Covariate;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Fit;
import org.counterweight.core.model.OutcomeModel;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.TargetSet;
import org.counterweight.core.model.Task;
import org.counterweight.core.model.Weighting;
import org.counterweight.core.plugin.Option;
import org.counterweight.core.plugin.Settings;
import org.counterweight.core.result.Interval;
import org.counterweight.core.rows.Sample;
import org.counterweight.core.spi.VarianceStrategy;
import org.counterweight.passes.MemoryRows;
import org.counterweight.passes.RowSample;
import org.junit.jupiter.api.Test;

/** Each strategy beside a formula, on arms with known weights. */
class StrategiesTest {
    private static final int ROWS = 600;
    private static final Expr T = Expr.column("t");
    private static final Expr Y = Expr.column("y");
    private static final Arms ARMS = new Arms(
            "t",
            List.of(new Arm("0", "the controls", T.complement(), ROWS / 2), new Arm("1", "the treated", T, ROWS / 2)));
    private static final Solver SOLVER =
            ServiceLoader.load(Solver.class).findFirst().orElseThrow();

    private final Random random = new Random(1);
    private final double[] y = IntStream.range(0, ROWS)
            .mapToDouble(i -> 5 + i % 2 * 0.4 + (1 + i % 2) * random.nextGaussian())
            .toArray();
    private final RowSample sample = RowSample.of(
            MemoryRows.of(
                    Map.of(
                            T,
                            Column.of(IntStream.range(0, ROWS)
                                    .mapToDouble(i -> i % 2)
                                    .toArray()),
                            Y,
                            Column.of(y)),
                    IntStream.range(0, ROWS).toArray(),
                    null),
            ServiceLoader.load(Kernel.class).findFirst().orElseThrow());
    private final Covariate outcome =
            Covariate.of("y", "y", Y, sample.summarise(List.of(Y)).get(0), false);
    private final Weighting weighting = new Weighting(ARMS, Expr.one(), Optional.empty());
    private final ArmMeans means = ArmMeans.of(outcome, weighting);

    private static Settings defaults(long seed) {
        return (Settings) Proxy.newProxyInstance(
                Settings.class.getClassLoader(),
                new Class<?>[] {Settings.class},
                (settings, method, arguments) -> switch (method.getName()) {
                    case "seed" -> seed;
                    case "estimand", "quantity" -> Estimand.ATE;
                    case "coding" -> Optional.empty();
                    case "find" ->
                        Optional.of((Option<?>) arguments[0])
                                .filter(option -> !option.name().equals("degree"))
                                .flatMap(option -> option.defaultText().map(option::parse));
                    default -> InvocationHandler.invokeDefault(settings, method, arguments);
                });
    }

    private Task task(Sample rows, long seed) {
        return (Task) Proxy.newProxyInstance(
                Task.class.getClassLoader(),
                new Class<?>[] {Task.class},
                (task, method, arguments) -> switch (method.getName()) {
                    case "sample" -> rows;
                    case "settings" -> defaults(seed);
                    case "outcome" -> outcome;
                    case "treatment" -> ARMS;
                    case "arms" -> Optional.of(ARMS);
                    case "row" -> MemoryRows.ROW;
                    case "solve" -> SOLVER.on(rows).then((Step[]) arguments[0]);
                    case "inParallel" ->
                        IntStream.range(0, (int) arguments[1])
                                .mapToObj((IntFunction<?>) arguments[2])
                                .toList();
                    default -> InvocationHandler.invokeDefault(task, method, arguments);
                });
    }

    private Fit fit(Sample rows) {
        return Fit.of(SOLVER.on(rows).then(means.equations()), means.difference())
                .withWeighting(weighting)
                .withTargets(TargetSet.arms(means.all()))
                .withOutcomeModel(
                        () -> OutcomeModel.leastSquares(task(rows, 1), rows, Design.CONSTANT, Design.CONSTANT));
    }

    private double varianceOfMean(int arm) {
        double[] own = IntStream.range(0, ROWS)
                .filter(i -> i % 2 == arm)
                .mapToDouble(i -> y[i])
                .toArray();
        double mean = Arrays.stream(own).average().orElseThrow();
        return Arrays.stream(own)
                .map(value -> Math.pow((value - mean) / own.length, 2))
                .sum();
    }

    @Test
    void withoutCovariatesEveryClosedFormIsThatOfTwoMeans() {
        for (VarianceStrategy strategy : List.of(new Sandwich(), new WeightsOnly(), new EfficientBound())) {
            assertThat(strategy.infer(fit(sample), task(sample, 1)).standardError())
                    .as(strategy.id())
                    .isCloseTo(Math.sqrt(varianceOfMean(0) + varianceOfMean(1)), within(1e-12));
        }
        assertThat(new Sandwich()
                        .infer(fit(sample), task(sample, 1))
                        .covariance()
                        .orElseThrow()[0])
                .containsExactly(
                        new double[] {varianceOfMean(0) + varianceOfMean(1), -varianceOfMean(0), varianceOfMean(1)},
                        within(1e-12));
    }

    /** The error of 500 replicates' spread is about 3%. */
    @Test
    void bootstrapsFollowTheSeedAndTheClusters() {
        Sample clustered = sample.withClusters(Expr.of(row -> Math.floor(row[0] / 6), MemoryRows.ROW));
        for (VarianceStrategy strategy : List.of(new ResamplingBootstrap(), new WeightedBootstrap())) {
            List<Double> draws = strategy.infer(fit(sample), task(sample, 1)).draws();
            assertThat(draws)
                    .hasSize(500)
                    .isEqualTo(strategy.infer(fit(sample), task(sample, 1)).draws())
                    .isNotEqualTo(strategy.infer(fit(sample), task(sample, 2)).draws())
                    .isNotEqualTo(
                            strategy.infer(fit(clustered), task(clustered, 1)).draws());
            for (Sample rows : List.of(sample, clustered)) {
                assertThat(strategy.infer(fit(rows), task(rows, 1)).standardError()
                                / new Sandwich().infer(fit(rows), task(rows, 1)).standardError())
                        .isBetween(0.88, 1.12);
            }
        }
    }

    @Test
    void leverageInflatesEachResidualOfARegression() {
        Parameter mean = Parameter.scalar("mean");
        Fit fit = Fit.of(SOLVER.on(sample).then(Equations.regression(mean, Y, T)), mean.index());
        assertThat(new Leverage().infer(fit, task(sample, 1)).standardError())
                .isCloseTo(Math.sqrt(varianceOfMean(1)) / (1 - 2.0 / ROWS), within(1e-12));
    }

    @Test
    void aRatioWithAnIdleDenominatorHasNoBoundedSet() {
        Expr strong = means.all().get(0);
        Expr idle = strong.minus(fit(sample).solution().value(strong) - 0.01);
        Function<Expr, Interval> set = below -> new AndersonRubin()
                .infer(
                        fit(sample)
                                .restated(means.all().get(1).dividedBy(below))
                                .withTargets(TargetSet.ratio(means.all().get(1), below)),
                        task(sample, 1))
                .interval(0.95);
        assertThat(set.apply(strong).upper() - set.apply(strong).lower()).isBetween(0.05, 0.15);
        assertThat(set.apply(idle).upper()).isInfinite();
    }

    @Test
    void aStrategyRefusesAFitThatItCannotDescribe() {
        Fit bare = Fit.of(fit(sample).solution(), means.difference());
        for (VarianceStrategy strategy :
                List.of(new Leverage(), new AndersonRubin(), new WeightsOnly(), new EfficientBound())) {
            assertThatThrownBy(() -> strategy.infer(bare, task(sample, 1)))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("--variance " + strategy.id());
        }
        assertThatThrownBy(() -> new WeightsOnly()
                        .infer(fit(sample).restated(means.difference().times(2)), task(sample, 1)))
                .hasMessageContaining("difference of weighted means");
    }
}
