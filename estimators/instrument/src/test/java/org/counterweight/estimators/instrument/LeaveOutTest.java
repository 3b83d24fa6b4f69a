package org.counterweight.estimators.instrument;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.counterweight.core.result.Estimate;
import org.counterweight.engine.Analysis;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimator for many instruments, against fits that really leave each group out. */
class LeaveOutTest {
    private static final String JUDGES = "--instrument factor(judge) ";

    /** Judges have from one case to many and sit in courts of four. Years cut across them, and the effect is 1. */
    private static Data courts(int rows, int judges, long seed) {
        Data data = new Data(rows, seed);
        double[] leniency = data.random.doubles(judges).toArray();
        double[] judge = data.put("judge", i -> Math.floor(judges * Math.pow(data.random.nextDouble(), 3)));
        data.put("court", i -> Math.floor(judge[i] / 4));
        data.put("year", i -> data.random.nextInt(6));
        data.put("shift", i -> 3 * judge[i] + data.random.nextInt(3));
        data.put("defendant", i -> data.random.nextInt(rows / 2));
        data.put("region", i -> i < 4 ? 0 : data.random.nextInt(3));
        data.put("half", i -> i < 4 ? 0 : i % 2);
        data.put("rare", i -> i < 4 ? 1 : 0);
        data.put("s", i -> 0.5 + data.random.nextDouble());
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] hidden = data.put("hidden", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> 2.5 * leniency[(int) judge[i]] + 0.3 * x[i] + hidden[i] > 1.25 ? 1 : 0);
        data.put(
                "y",
                i -> t[i]
                        + Math.abs(x[i])
                        + Math.sin(data.get("court")[i])
                        + hidden[i]
                        + 0.5 * data.random.nextGaussian());
        return data;
    }

    /** Returns each row's treatment as the rows outside its group predict it, or NaN where they cannot. */
    private static double[] predicted(Data data, List<String> factors, double[] groups) {
        List<double[]> columns = new ArrayList<>(List.of(data.get("x"), data.get("rare")));
        factors.stream()
                .map(data::get)
                .forEach(labels -> Arrays.stream(labels)
                        .distinct()
                        .forEach(level -> columns.add(Arrays.stream(labels)
                                .map(label -> label == level ? 1 : 0)
                                .toArray())));
        RealMatrix design =
                MatrixUtils.createRealMatrix(columns.toArray(double[][]::new)).transpose();
        double[] predicted = new double[data.rows];
        Arrays.stream(groups).distinct().forEach(group -> {
            RealMatrix weighted = design.copy();
            IntStream.range(0, data.rows)
                    .forEach(i -> weighted.setRowVector(
                            i, design.getRowVector(i).mapMultiply(groups[i] == group ? 0 : data.get("s")[i])));
            RealMatrix gram = weighted.transpose().multiply(design);
            RealMatrix inverse =
                    new SingularValueDecomposition(gram).getSolver().getInverse();
            RealVector coefficients = inverse.operate(weighted.preMultiply(new ArrayRealVector(data.get("t"))));
            IntStream.range(0, data.rows).filter(i -> groups[i] == group).forEach(i -> {
                RealVector row = design.getRowVector(i);
                predicted[i] = gram.operate(inverse.operate(row)).getDistance(row) > 1e-6
                        ? Double.NaN
                        : row.dotProduct(coefficients);
            });
        });
        return predicted;
    }

    @ParameterizedTest
    @CsvSource({"1,''", "2,''", "3,shift", "4,defendant", "5,region", "6,region", "7,judge", "8,court", "9,half"})
    void itIsTheRatioWithPredictionsFromTheOtherGroups(int seed, String cluster) {
        Data data = courts(130, 24, seed);
        double[] groups = List.of("", "judge", "court").contains(cluster) ? data.put("row", i -> i) : data.get(cluster);
        double[] full = predicted(data, List.of("judge", "court", "year"), groups);
        double[] few = predicted(data, List.of("court", "year"), groups);
        ToDoubleFunction<String> sum = name -> IntStream.range(0, data.rows)
                .mapToDouble(i -> data.get("s")[i] * (full[i] - few[i]) * data.get(name)[i])
                .filter(Double::isFinite)
                .sum();
        Estimate estimate = data.estimate(Data.analysis(JUDGES
                + "--covariates x,rare,factor(court),factor(year) --weights s --estimator iv-leave-out --degree 1"
                + (cluster.isEmpty() ? "" : " --cluster " + cluster)));
        assertThat(estimate.value()).isCloseTo(sum.applyAsDouble("y") / sum.applyAsDouble("t"), within(1e-7));
        assertThat(estimate.statistics()).containsEntry("rows-unpredicted", (double)
                Arrays.stream(full).filter(Double::isNaN).count());
    }

    @Test
    void itIsTheDefaultBeyondFiveInstrumentsAndShowsTwoStageLeastSquares() {
        Data data = courts(3000, 450, 1);
        data.put("seven", i -> data.get("judge")[i] % 7);
        data.put("six", i -> data.get("judge")[i] % 6);
        IntStream.range(0, 6).forEach(j -> data.put("z" + j, i -> data.random.nextGaussian()));
        Map.of("factor(seven)", "iv-leave-out", "factor(six)", "2sls", "z*", "iv-leave-out", "z0,z1,z2,z3,z4", "2sls")
                .forEach((instrument, id) -> assertThat(data.estimate(Data.analysis("--instrument " + instrument))
                                .provenance()
                                .estimator())
                        .as(instrument)
                        .isEqualTo(id));
        String flags = JUDGES
                + "--covariates x,factor(court),factor(year) --degree 1 --weights s --cluster shift --variance sandwich";
        Estimate plain = data.estimate(Data.analysis(flags + " --estimator 2sls"));
        assertThat(data.estimate(Data.analysis(flags)).targets())
                .filteredOn(target -> target.name().id().equals("2sls"))
                .singleElement()
                .satisfies(target -> assertThat(new double[] {target.value(), target.standardError()})
                        .containsExactly(new double[] {plain.value(), plain.standardError()}, within(1e-8)));
    }

    @Test
    void theDefaultDoesNotMoveWithTheOutcomesZero() {
        Data data = courts(1500, 60, 2);
        Analysis analysis = Data.analysis(JUDGES + "--covariates x --cluster shift");
        Estimate before = data.estimate(analysis);
        Data.assertSame(data.change("y", y -> y + 1e5).estimate(analysis), before);
        assertThat(Data.warnings(
                        data.estimate(analysis.withEstimator("iv-leave-out").withDegree(1))))
                .contains("depends-on-zero");
    }

    @Test
    void judgesWhoDoNotDifferAreWeak() {
        Data data = courts(1500, 60, 3);
        assertThat(Data.warnings(data.estimate(Data.analysis(JUDGES)))).isEmpty();
        data.put("judge", i -> data.random.nextInt(60));
        assertThat(Data.warnings(data.estimate(Data.analysis(JUDGES)))).contains("weak-instrument");
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(strings = {"", "--cluster shift --weights s"})
    void intervalsCoverWhereTwoStageLeastSquaresDrifts(String flags) {
        String call = JUDGES + "--covariates x,factor(court) " + flags;
        assertThat(MonteCarlo.of("judges", seed -> courts(2000, 200, seed).table(), 1, 400, call)
                        .coverage())
                .isBetween(0.92, 0.98);
        assertThat(MonteCarlo.of("2sls", seed -> courts(2000, 200, seed).table(), 1, 40, call + " --estimator 2sls")
                        .coverage())
                .isLessThan(0.5);
    }

    @Test
    void aNumericInstrumentGetsFoundTerms() {
        Data data = courts(4000, 10, 4);
        double[] z = data.put("z", i -> Math.abs(data.get("x")[i]) + data.random.nextGaussian());
        double[] t = data.put("t", i -> z[i] + data.get("hidden")[i]);
        data.put("y", i -> t[i] + 2 * Math.abs(data.get("x")[i]) + data.get("hidden")[i]);
        assertThat(data.estimate(Data.analysis("--instrument z --covariates x")).value())
                .isCloseTo(1, within(0.06));
        assertThat(data.estimate(Data.analysis("--instrument z --covariates x --estimator 2sls"))
                        .value())
                .isGreaterThan(1.4);
    }
}
