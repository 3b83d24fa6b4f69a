package org.counterweight.estimators.unconfounded;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.stream.IntStream;
import org.counterweight.core.Table;
import org.counterweight.testsupport.Data;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each row's own effect lies within two of its errors of the truth, even where the search misses how the effect varies. */
@Tag("slow")
class RowErrorsTest {
    private static final int SAMPLES = 150;

    @ParameterizedTest
    @CsvSource({"0.12,0,false", "0,1,false", "0.1,0.8,false", "0.15,0,true", "0,1.5,true"})
    void theyCoverAndAreOfTheSizeOfTheRealErrors(double slope, double step, boolean instrument) {
        DoubleSummaryStatistics covered = new DoubleSummaryStatistics();
        DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
        DoubleSummaryStatistics squares = new DoubleSummaryStatistics();
        for (int seed = 1; seed <= SAMPLES; seed++) {
            Data data = new Data(2000, seed);
            double[][] x = IntStream.range(0, 3)
                    .mapToObj(j -> data.put("x" + j, i -> data.random.nextGaussian()))
                    .toArray(double[][]::new);
            double[] truth = data.put("truth", i -> 1 + slope * (x[0][i] + x[2][i]) + (x[1][i] > 0.5 ? step : 0));
            double[] z = data.put("z", i -> data.coin(0.5 * x[0][i]));
            double[] t = data.put("t", i -> instrument ? data.coin(-2 + 4 * z[i]) : z[i]);
            data.put("y", i -> t[i] * truth[i] + x[0][i] + x[1][i] + data.random.nextGaussian());
            Table rows = data.estimate(
                            Data.analysis("--covariates x* --no-terms-check" + (instrument ? " --instrument z" : ""))
                                    .withRowDetails())
                    .rowDetails()
                    .orElseThrow();
            for (int i = 0; i < data.rows; i++) {
                double miss = rows.column("effect").value(i) - truth[i];
                double error = rows.column("effect_error").value(i);
                covered.accept(Math.abs(miss) <= 1.96 * error ? 1 : 0);
                errors.accept(error);
                squares.accept(miss * miss);
            }
        }
        double ratio = errors.getAverage() / Math.sqrt(squares.getAverage());
        System.out.printf(
                Locale.ROOT,
                "Rows' effects, slope %s, step %s, instrument %s: coverage %.3f, error over RMSE %.2f%n",
                slope,
                step,
                instrument,
                covered.getAverage(),
                ratio);
        assertThat(covered.getAverage()).isGreaterThan(0.88);
        assertThat(ratio).isLessThan(1.5);
    }
}
