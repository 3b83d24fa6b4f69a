package org.counterweight.estimators.proximal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DiagonalMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.counterweight.core.InputException;
import org.counterweight.core.result.Estimate;
import org.counterweight.core.result.Provenance.Selection;
import org.counterweight.testsupport.Data;
import org.counterweight.testsupport.MonteCarlo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimators that use proxies. */
class ProximalTest {
    private static final String ROLES = "--covariates x --treatment-proxies z --outcome-proxies w ";

    /** The confounder u moves everything, and the effect is 1 + x. */
    private static Data data(int rows, int seed, double strength) {
        Data data = new Data(rows, seed);
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] u = data.put("u", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> data.coin(0.3 * x[i] + 0.6 * u[i]));
        data.put("z", i -> t[i] + strength * u[i] + data.random.nextGaussian());
        data.put("z2", i -> u[i] + data.random.nextGaussian());
        data.put("w", i -> u[i] - x[i] + data.random.nextGaussian() * (0.5 + x[i] * x[i] / 3));
        data.put("y", i -> t[i] * (1 + x[i]) + x[i] + 2 * u[i] + data.random.nextGaussian());
        data.put("s", i -> 0.5 + data.random.nextDouble());
        return data;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "proximal-gmm",
                "proximal-2sls",
                "proximal-ipw",
                "proximal-dr",
                "proximal-dr --efficient-bridge",
                "proximal-2sls --treatment-proxies z,z2"
            })
    @Tag("slow")
    void anInteractedBridgeCoversAHeterogeneousEffect(String estimator) {
        MonteCarlo study = MonteCarlo.of(
                estimator,
                seed -> data(2000, seed, 1.2).table(),
                1,
                200,
                ROLES + "--weights s --bridge interacted --estimator " + estimator);
        assertThat(study.failures()).isZero();
        assertThat(study.coverage()).isBetween(0.9, 0.99);
    }

    @Test
    void aLogisticBridgeRecoversARiskDifference() {
        Data data = new Data(100_000, 1);
        double[] x = data.put("x", i -> data.random.nextGaussian());
        double[] u = data.put("u", i -> data.random.nextGaussian());
        double[] t = data.put("t", i -> data.coin(u[i]));
        data.put("z", i -> u[i] + data.random.nextGaussian());
        double[] w = data.put("w", i -> u[i] + data.random.nextGaussian());
        // A second draw of W given u makes the logistic function of W a bridge, though not the regression.
        double[] logit = data.put("logit", i -> x[i] + u[i] + data.random.nextGaussian() - 1);
        data.put("y", i -> data.coin(logit[i] + t[i]));
        double truth = Arrays.stream(logit)
                .map(v -> 1 / (1 + Math.exp(-v - 1)) - 1 / (1 + Math.exp(-v)))
                .average()
                .orElseThrow();
        for (String call : List.of("--degree 2", "--degree auto", "--estimator proximal-2sls")) {
            Estimate estimate = data.estimate(Data.analysis(ROLES + "--bridge logistic " + call));
            assertThat(estimate.value()).isCloseTo(truth, within(3 * estimate.standardError()));
            assertThat(estimate.standardError()).isLessThan(0.005);
        }
        data.put("y", i -> w[i]);
        assertThatThrownBy(() -> data.estimate(Data.analysis(ROLES + "--bridge logistic")))
                .hasMessageContaining("between 0 and 1");
    }

    @Test
    void weakProxiesAreFlagged() {
        assertThat(Data.warnings(data(1000, 2, 0).estimate(Data.analysis(ROLES))))
                .contains("weak-proxies");
        assertThat(Data.warnings(data(1000, 2, 1).estimate(Data.analysis(ROLES))))
                .doesNotContain("weak-proxies");
    }

    @Test
    void twoOutcomeProxiesOfOneConfounderAreWeakHoweverStrongEachIs() {
        Data data = data(2000, 3, 1);
        data.put("w2", i -> data.get("u")[i] + data.random.nextGaussian());
        assertThat(Data.warnings(
                        data.estimate(Data.analysis("--covariates x --treatment-proxies z,z2 --outcome-proxies w,w2"))))
                .contains("weak-proxies");
        assertThatThrownBy(() -> data.estimate(Data.analysis("--treatment-proxies z --outcome-proxies w,w2")))
                .isInstanceOf(InputException.class);
    }

    /** Computes the loss of Ai and Shan's appendix B as it is printed, one size at a time. */
    @Test
    void theLossCurveMatchesItsDefinition() {
        int n = 1500;
        Data data = data(n, 4, 1);
        for (String name : List.of("x", "z", "w")) {
            double mean = Arrays.stream(data.get(name)).average().orElseThrow();
            double deviation = Math.sqrt(Arrays.stream(data.get(name))
                            .map(v -> (v - mean) * (v - mean))
                            .sum()
                    / n);
            data.change(name, v -> (v - mean) / deviation);
        }
        double[] x = data.get("x");
        double[] z = data.get("z");
        double[] t = data.get("t");
        RealMatrix all = MatrixUtils.createRealMatrix(IntStream.range(0, n)
                .mapToObj(i -> new double[] {
                    1, x[i], z[i], t[i], x[i] * x[i], t[i] * x[i], z[i] * x[i], x[i] * x[i] * x[i], t[i] * x[i] * x[i]
                })
                .toArray(double[][]::new));
        RealMatrix slopes = MatrixUtils.createRealMatrix(IntStream.range(0, n)
                .mapToObj(i -> new double[] {1, x[i], data.get("w")[i], t[i]})
                .toArray(double[][]::new));
        RealMatrix least = all.getSubMatrix(0, n - 1, 0, 3);
        RealVector y = new ArrayRealVector(data.get("y"));
        RealVector e = y.subtract(slopes.operate(
                MatrixUtils.inverse(least.transpose().multiply(slopes)).operate(least.preMultiply(y))));
        List<Selection.Candidate> curve = data.estimate(Data.analysis(ROLES + "--basis power"))
                .selections()
                .get(0)
                .candidates();
        assertThat(curve).hasSize(9);
        for (int size = 4; size <= 9; size++) {
            RealMatrix u = all.getSubMatrix(0, n - 1, 0, size - 1);
            RealMatrix scaled = new DiagonalMatrix(e.toArray()).multiply(u);
            RealMatrix weight =
                    MatrixUtils.inverse(scaled.transpose().multiply(scaled).scalarMultiply(1.0 / n));
            RealMatrix b = u.transpose().multiply(slopes).scalarMultiply(-1.0 / n);
            RealMatrix inverse =
                    MatrixUtils.inverse(b.transpose().multiply(weight).multiply(b));
            RealMatrix projection = b.transpose()
                    .multiply(MatrixUtils.inverse(u.transpose().multiply(u).scalarMultiply(1.0 / n)));
            RealVector bias = new ArrayRealVector(4);
            double variance = -inverse.getTrace();
            for (int i = 0; i < n; i++) {
                RealVector row = u.getRowVector(i);
                RealVector gradient = slopes.getRowVector(i);
                double leverage = weight.operate(row).dotProduct(row) / n;
                bias = bias.add(
                        inverse.operate(gradient.add(projection.operate(row))).mapMultiply(-leverage * e.getEntry(i)));
                variance += leverage
                        * Math.pow(
                                inverse.operate(b.preMultiply(weight.operate(row))
                                                .mapMultiply(e.getEntry(i) * e.getEntry(i))
                                                .add(gradient))
                                        .getNorm(),
                                2);
            }
            assertThat(n * curve.get(size - 4).losses().get("mse"))
                    .isCloseTo(bias.dotProduct(bias) / n + variance, withinPercentage(1e-6));
        }
    }
}
