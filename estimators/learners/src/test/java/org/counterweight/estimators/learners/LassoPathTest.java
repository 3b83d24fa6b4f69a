package org.counterweight.estimators.learners;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.counterweight.core.Column;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.rows.Sample;
import org.counterweight.passes.MemoryRows;
import org.counterweight.passes.RowSample;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LassoPathTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void fitsSatisfyTheOptimalityConditions(boolean logistic) {
        SplittableRandom random = new SplittableRandom(1);
        Map<Expr, Column> columns = new HashMap<>();
        Design design = Design.CONSTANT;
        double[] first = random.doubles(200, -2, 2).toArray();
        for (int j = 0; j < 8; j++) {
            double noise = j;
            columns.put(
                    Expr.column("x" + j),
                    Column.of(Arrays.stream(first)
                            .map(x -> x + noise * random.nextDouble(-0.5, 0.5))
                            .toArray()));
            design = design.with("x" + j, Expr.column("x" + j));
        }
        Expr y = Expr.column("y");
        columns.put(
                y,
                Column.of(Arrays.stream(first)
                        .map(x -> x + random.nextDouble(-2, 2) > 0 ? 1 : 0)
                        .toArray()));
        Sample sample =
                RowSample.of(MemoryRows.of(columns, IntStream.range(0, 200).toArray(), null), NetworkTest.PLAIN);

        double[] coefficients = new LassoPath(sample, design, y, logistic).fit(5);
        Expr index = Expr.combination(coefficients, design.terms());
        double[] slopes = sample.batch()
                .sum(y.minus(logistic ? index.expit() : index), design)
                .vector();
        assertThat(coefficients).contains(0.0);
        assertThat(slopes[0]).isCloseTo(0, within(0.02));
        for (int j = 1; j < slopes.length; j++) {
            assertThat(slopes[j])
                    .isCloseTo(5 * Math.signum(coefficients[j]), within(coefficients[j] == 0 ? 5.02 : 0.02));
        }
    }
}
