package org.counterweight.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.counterweight.core.Column;
import org.counterweight.core.InputException;
import org.counterweight.core.NoSolutionException;
import org.counterweight.core.expr.Coefficients;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.Parameter;
import org.counterweight.core.model.Equations;
import org.counterweight.core.model.Maximisation;
import org.counterweight.core.model.SelfSolving;
import org.counterweight.core.model.Solution;
import org.counterweight.core.model.Step;
import org.counterweight.core.model.Step.Moment;
import org.counterweight.core.rows.Sample;
import org.counterweight.passes.MemoryRows;
import org.counterweight.passes.RowSample;
import org.counterweight.solvers.kernel.TiledKernel;
import org.junit.jupiter.api.Test;

/** Checks the forms of model that plugins may write against dense algebra and against perturbed weights. */
class StackedSolverTest {
    private static final int ROWS = 400;
    private static final Expr X = Expr.column("x");
    private static final Expr Z = Expr.column("z");
    private static final Expr T = Expr.column("t");
    private static final Expr Y = Expr.column("y");
    private static final Expr ROW = Expr.column("row");
    private static final Design LINE = Design.CONSTANT.with("x", X);

    private final Random random = new Random(3);
    private final double[] z =
            DoubleStream.generate(random::nextGaussian).limit(ROWS).toArray();
    private final double[] x =
            Arrays.stream(z).map(v -> v + 0.3 * v * v + random.nextGaussian()).toArray();
    private final double[] t = Arrays.stream(x)
            .map(v -> random.nextDouble() < 1 / (1 + Math.exp(-0.5 * v)) ? 1 : 0)
            .toArray();
    private final double[] y = IntStream.range(0, ROWS)
            .mapToDouble(i -> Math.exp(0.2 * x[i] + 0.5 * t[i]) + random.nextGaussian())
            .toArray();
    private final Sample sample = RowSample.of(
            MemoryRows.of(
                    Map.of(
                            X,
                            Column.of(x),
                            Z,
                            Column.of(z),
                            T,
                            Column.of(t),
                            Y,
                            Column.of(y),
                            ROW,
                            Column.of(IntStream.range(0, ROWS).asDoubleStream().toArray())),
                    IntStream.range(0, ROWS).toArray(),
                    null),
            new TiledKernel());
    private final Solution empty = new StackedSolver().on(sample);

    /** A row's influence is the derivative of the estimate by its weight. */
    private void assertInfluenceIsTheEffectOfWeight(Solution solution, Expr target) {
        Expr influence = solution.influence(List.of(target)).get(0);
        for (int row : new int[] {0, 17, 399}) {
            double up = solution.resolvedOn(
                            sample.withWeight(ROW.is(row).times(0.01).plus(1)))
                    .value(target);
            double down = solution.resolvedOn(
                            sample.withWeight(ROW.is(row).times(-0.01).plus(1)))
                    .value(target);
            assertThat(sample.sum(influence.when(ROW.is(row)))).isCloseTo((up - down) / 0.02, within(1e-6));
        }
    }

    @Test
    void stacksAConcaveStepUnderMeans() {
        Parameter logit = Parameter.of("propensity", LINE);
        Parameter mean = Parameter.scalar("mean");
        Solution solution = empty.then(
                Maximisation.logistic(logit, T),
                Equations.mean(mean, Y, T.dividedBy(logit.index().expit())));
        assertThat(sample.sum(solution.bind(T.minus(logit.index().expit()).times(X))))
                .isCloseTo(0, within(1e-7));
        assertInfluenceIsTheEffectOfWeight(solution, mean.index().log());
    }

    @Test
    void oneParameterMayFeedSeveralIndices() {
        Parameter bridge = Parameter.of("bridge", LINE.with("t", T));
        Parameter effect = Parameter.scalar("effect");
        Expr contrast = bridge.index(LINE.with("t", Expr.one()))
                .exp()
                .minus(bridge.index(LINE.with("t", Expr.zero())).exp());
        Solution solution = empty.then(Equations.of(
                List.of(bridge, effect),
                List.of(
                        new Moment(Y.minus(bridge.index().exp()), bridge.design()),
                        Moment.of(effect.index().minus(contrast)))));
        assertThat(solution.value(effect.index())).isCloseTo(sample.sum(solution.bind(contrast)) / ROWS, within(1e-10));
        assertInfluenceIsTheEffectOfWeight(solution, effect.index());
    }

    @Test
    void twoStepGmmMatchesItsClosedForm() {
        Parameter line = Parameter.of("line", LINE);
        Solution solution = empty.then(Equations.of(
                line, Y.minus(line.index()), Design.CONSTANT.with("z", Z).with("z^2", Z.squared())));

        RealMatrix u = MatrixUtils.createRealMatrix(
                Arrays.stream(z).mapToObj(v -> new double[] {1, v, v * v}).toArray(double[][]::new));
        RealMatrix v = MatrixUtils.createRealMatrix(
                Arrays.stream(x).mapToObj(w -> new double[] {1, w}).toArray(double[][]::new));
        RealMatrix slopes = u.transpose().multiply(v);
        RealMatrix weight = MatrixUtils.inverse(u.transpose().multiply(u));
        RealMatrix variance = null;
        double[] coefficients = null;
        for (int step = 0; step < 2; step++) {
            variance = MatrixUtils.inverse(slopes.transpose().multiply(weight).multiply(slopes));
            coefficients =
                    variance.multiply(slopes.transpose()).multiply(weight).operate(u.preMultiply(y));
            double[] squares = new ArrayRealVector(y)
                    .subtract(new ArrayRealVector(v.operate(coefficients)))
                    .map(r -> r * r)
                    .toArray();
            weight = MatrixUtils.inverse(u.transpose()
                    .multiply(MatrixUtils.createRealDiagonalMatrix(squares))
                    .multiply(u));
        }
        assertThat(solution.coefficients().get(line)).containsExactly(coefficients, within(1e-10));
        assertThat(solution.covariance(List.of(line.coefficient(1)))[0][0])
                .isCloseTo(variance.getEntry(1, 1), withinPercentage(1e-7));
    }

    @Test
    void nonlinearGmmDoesNotDependOnHowItIsParameterised() {
        Design tests = LINE.with("z", Z).with("t", T);
        Parameter level = Parameter.scalar("level");
        Parameter logLevel = Parameter.scalar("log level");
        Solution linear = empty.then(Equations.of(level, Y.minus(level.index()), tests));
        Solution curved =
                empty.then(Equations.of(logLevel, Y.minus(logLevel.index().exp()), tests));
        assertThat(curved.value(logLevel.index().exp())).isCloseTo(linear.value(level.index()), within(1e-9));
        assertThat(curved.covariance(List.of(logLevel.index().exp()))[0][0])
                .isCloseTo(linear.covariance(List.of(level.index()))[0][0], withinPercentage(1e-6));
    }

    @Test
    void separationIsNoSolutionInEitherForm() {
        Parameter logit = Parameter.of("propensity", LINE);
        Expr separated = X.exceeds(Expr.zero());
        assertThatThrownBy(() -> empty.then(
                        Equations.of(logit, separated.minus(logit.index().expit()), LINE)))
                .isInstanceOf(NoSolutionException.class);
        assertThatThrownBy(() -> empty.then(Maximisation.logistic(logit, separated)))
                .isInstanceOf(NoSolutionException.class);
    }

    @Test
    void aSystemWithoutARootIsRefused() {
        Parameter root = Parameter.scalar("root");
        Equations impossible =
                Equations.of(root, root.index().minus(1).squared().plus(Y.squared()), Design.CONSTANT);
        assertThatThrownBy(() -> empty.then(impossible))
                .isInstanceOf(NoSolutionException.class)
                .hasMessageContaining("no root");
    }

    @Test
    void collinearRegressorsAreRefused() {
        Parameter line = Parameter.of("line", LINE.with("2x", X.times(2)));
        assertThatThrownBy(() -> empty.then(Equations.of(line, Y.minus(line.index()), line.design())))
                .isInstanceOf(NoSolutionException.class);
    }

    @Test
    void equationsThatJumpWithAParameterAreRefused() {
        Parameter logit = Parameter.of("propensity", LINE);
        Parameter mean = Parameter.scalar("mean");
        Solution fitted = empty.then(Maximisation.logistic(logit, T));
        for (Equations jumping : List.of(
                Equations.of(mean, mean.index().exceeds(Y).minus(0.5), Design.CONSTANT),
                Equations.mean(mean, Y, logit.index().expit().exceeds(Expr.constant(0.3))),
                Equations.mean(mean, Y.when(logit.coefficient(1).exceeds(X)), Expr.one()),
                Equations.mean(
                        mean, Y.exceeds(mean.index().times(1e6)).times(1e-3).plus(Y), Expr.one()))) {
            assertThatThrownBy(() -> fitted.then(jumping))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("SelfSolving");
        }
    }

    @Test
    void aKinkThatIsMadeOfAComparisonIsAccepted() {
        Parameter logit = Parameter.of("propensity", LINE);
        Parameter mean = Parameter.scalar("mean");
        Expr odds = logit.index().exp();
        Expr high = odds.exceeds(Expr.constant(2));
        for (Expr weight : List.of(
                odds.when(high.complement()).plus(high.times(2)),
                odds.clamped(0.5, 2),
                X.minus(logit.coefficient(1)).when(X.exceeds(logit.coefficient(1))))) {
            assertInfluenceIsTheEffectOfWeight(
                    empty.then(Maximisation.logistic(logit, T), Equations.mean(mean, Y, weight)),
                    mean.index().times(0.1));
        }
    }

    @Test
    void aStepThatSolvesItselfStacksAndIsSolvedAgain() {
        Parameter logit = Parameter.of("propensity", LINE);
        Parameter mean = Parameter.scalar("mean");
        Parameter spread = Parameter.scalar("spread");
        Expr weight = T.dividedBy(logit.index().expit());
        Step own = SelfSolving.of(
                List.of(mean),
                earlier -> new SelfSolving.Root(
                        Coefficients.none()
                                .with(
                                        mean,
                                        earlier.sample().sum(earlier.bind(weight.times(Y)))
                                                / earlier.sample().sum(earlier.bind(weight))),
                        () -> Equations.mean(mean, Y, weight)));
        Solution solution = empty.then(
                Maximisation.logistic(logit, T),
                own,
                Equations.mean(spread, Y.minus(mean.index()).tanh(), Expr.one()));
        assertInfluenceIsTheEffectOfWeight(solution, spread.index());
    }
}
