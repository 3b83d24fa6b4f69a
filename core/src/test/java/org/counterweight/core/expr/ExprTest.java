package org.counterweight.core.expr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.counterweight.algebra.Loops;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ExprTest {
    @Test
    void theQuickFunctionsAgreeWithTheJdks() {
        Random random = new Random(1);
        for (int trial = 0; trial < 2000; trial++) {
            double x = (random.nextBoolean() ? 1 : -1) * Math.exp(40 * random.nextDouble() - 36);
            assertThat(Coefficients.none().value(Expr.constant(x).tanh()))
                    .isCloseTo(Math.tanh(x), within(16 * Math.ulp(Math.tanh(x))));
            if (x > -1) {
                assertThat(Coefficients.none().value(Expr.constant(x).log1p()))
                        .isCloseTo(Math.log1p(x), within(4 * Math.ulp(Math.log1p(x))));
            }
        }
    }

    private final Parameter a = Parameter.scalar("a");
    private final Parameter b = Parameter.scalar("b");

    private double value(Expr formula, double first, double second) {
        return Coefficients.none().with(a, first).with(b, second).value(formula);
    }

    static Stream<BinaryOperator<Expr>> formulas() {
        return Stream.of(
                (x, y) -> x.times(y).plus(x.squared()).minus(y.times(3)),
                (x, y) -> x.dividedBy(y.plus(x.exp())),
                (x, y) -> x.times(y).tanh().times(y.expit()),
                (x, y) -> x.softplus().log().plus(y.times(x).log1p()),
                (x, y) -> x.plus(y).sqrt().times(x.negate().expm1()).complement(),
                (x, y) -> x.squared().when(y.exceeds(Expr.zero())).standardised(2, 5),
                (x, y) ->
                        Expr.combination(new double[] {1, -2, 3, 4, 5}, List.of(x, y, x.exp(), Expr.one(), x.times(y))),
                (x, y) -> Expr.of(v -> Math.sin(v[0]) * v[1] * v[1], x.times(y), x));
    }

    @ParameterizedTest
    @MethodSource("formulas")
    void firstAndSecondDerivativesMatchDifferences(BinaryOperator<Expr> make) {
        SplittableRandom random = new SplittableRandom(1);
        Expr formula = make.apply(a.index(), b.index());
        for (int draw = 0; draw < 20; draw++) {
            double x = random.nextDouble(0.1, 2);
            double y = random.nextDouble(0.1, 2);
            double h = 1e-5;
            for (Expr f : List.of(formula, formula.derivative(a.index()))) {
                assertThat(value(f.derivative(a.index()), x, y))
                        .isCloseTo((value(f, x + h, y) - value(f, x - h, y)) / (2 * h), within(1e-5));
                assertThat(value(f.derivative(b.index()), x, y))
                        .isCloseTo((value(f, x, y + h) - value(f, x, y - h)) / (2 * h), within(1e-5));
            }
        }
    }

    @Test
    void slopesKeepTheirDigitsInTheTails() {
        assertThat(value(a.index().expit().derivative(a.index()), 50, 0))
                .isCloseTo(Math.exp(-50), withinPercentage(1e-10));
        assertThat(value(a.index().tanh().derivative(a.index()), 30, 0))
                .isCloseTo(4 * Math.exp(-60), withinPercentage(1e-10));
        assertThat(value(a.index().softplus(), 1000, 0)).isEqualTo(1000);
    }

    @Test
    void whenHidesUndefinedValuesInMixedBlocks() {
        Expr x = Expr.column("x");
        RowBlock block = new RowBlock(2);
        block.load(
                2,
                reads -> System.arraycopy(
                        new double[] {-1, Math.E}, 0, reads.get(0).into(), 0, 2));
        assertThat(block.values(x.log().when(x.exceeds(Expr.zero())))).containsExactly(0, 1);
    }

    @Test
    void aBlockNeverServesValuesOfOtherRowsOrOfAChangedList() {
        Expr x = Expr.column("x");
        Expr doubled = x.times(2).remembered();
        List<Expr> fixed = List.of(doubled, x.squared(), x, doubled);
        List<Expr> changing = new ArrayList<>(List.of(x));
        RowBlock block = new RowBlock(1);
        SplittableRandom random = new SplittableRandom(1);
        for (int load = 0; load < 300; load++) {
            double value = load;
            block.load(
                    1,
                    reads -> reads.forEach(read -> read.into()[0] = (value - read.centre()) * read.factor()),
                    random.nextInt(100) == 0 ? new Object() : null);
            for (int lent = random.nextInt(3); lent > 0; lent--) {
                block.scratch()[0] = -1;
            }
            double[][] columns = block.values(fixed);
            changing.set(0, x.plus(load));
            assertThat(block.values(changing)[0]).containsExactly(2 * value);
            assertThat(columns).isDeepEqualTo(new double[][] {{2 * value}, {value * value}, {value}, {2 * value}});
        }
    }

    @Test
    void recognisesLinearFormulas() {
        Predicate<Index> unknown = a.index()::equals;
        assertThat(a.index()
                        .times(b.index().exp())
                        .minus(3)
                        .dividedBy(b.index())
                        .isLinearIn(unknown))
                .isTrue();
        assertThat(a.index().squared().isLinearIn(unknown)).isFalse();
        assertThat(Expr.one().dividedBy(a.index()).isLinearIn(unknown)).isFalse();
        assertThat(a.index().when(a.index().exceeds(Expr.zero())).isLinearIn(unknown))
                .isFalse();
    }

    @Test
    void refusesATargetThatDiffersBetweenRows() {
        assertThatThrownBy(() -> value(a.index().times(Expr.column("age")), 1, 1))
                .hasMessageContaining("age");
    }

    @Test
    void theLoopThatComparesAgreesWithTheOperator() {
        double[] edges = {
            0,
            -0.0,
            Double.MIN_VALUE,
            -Double.MIN_VALUE,
            1,
            Math.nextUp(1.0),
            -1,
            Double.MAX_VALUE,
            -Double.MAX_VALUE,
            Double.POSITIVE_INFINITY,
            Double.NEGATIVE_INFINITY,
            Double.NaN,
            Double.longBitsToDouble(0xFFF8000000000000L)
        };
        double[] out = new double[1];
        for (double x : edges) {
            for (double y : edges) {
                Loops.exceeds(new double[] {x}, new double[] {y}, out, 1);
                assertThat(out[0]).as("%s > %s", x, y).isEqualTo(x > y ? 1 : 0);
            }
        }
    }
}
