package org.counterweight.estimators.proximal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.counterweight.algebra.Loops;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.math.OrderedCholesky;
import org.counterweight.core.model.Solution;
import org.counterweight.core.rows.Batch;
import org.counterweight.core.rows.Pass;
import org.counterweight.core.rows.Sample;

/**
 * The loss of Ai and Shan's appendix B for every number of test functions, from one pass after the K by K sums.
 *
 * <p>With e a preliminary residual and g its gradient by the bridge's coefficients, both times the row's weight, let
 * {@code U = sum[e^2 u u']}, {@code B = sum[u g']}, {@code O = B' U^-1 B} and {@code x = u' U^-1 u}. The loss, over N, is
 *
 * <pre>|O^-1 sum[x e (g - d)]|^2 + N sum[x |O^-1 (B' U^-1 u e^2 - g)|^2] - trace(O^-1)</pre>
 *
 * where d is the projection of g on u. In orthonormal test functions each new one changes O by rank one, so every row's
 * vectors are updated, not recomputed.
 */
@SuppressWarnings("ArrayRecordComponent") // It lives for one pass and is never compared.
record MomentLoss(
        Design tests,
        Expr residual,
        Design gradient,
        int least,
        Basis efficient,
        Basis plain,
        double[][] firstInverse,
        double[][] gains)
        implements Pass<double[][]> {

    /** Test functions made orthonormal: each one's coefficients on the given ones, and its row of B. */
    @SuppressWarnings("ArrayRecordComponent") // As above.
    record Basis(double[][] coefficients, double[][] slopes) implements Serializable {
        static Basis of(double[][] products, double[][] slopes) {
            OrderedCholesky factor = OrderedCholesky.of(products, 1e-11);
            double[][] coefficients = new double[products.length][];
            for (int k = 0; k < coefficients.length; k++) {
                double scale = factor.keeps(k) ? 1 / Math.sqrt(factor.remainder(k)) : 0;
                coefficients[k] = Arrays.stream(factor.remainderCoefficients(k))
                        .map(value -> value * scale)
                        .toArray();
            }
            return new Basis(
                    coefficients,
                    MatrixUtils.createRealMatrix(coefficients)
                            .multiply(MatrixUtils.createRealMatrix(slopes))
                            .getData());
        }

        double[][] values(double[][] tests, RowBlock block) {
            return IntStream.range(0, tests.length)
                    .mapToObj(k -> combine(coefficients[k], Arrays.copyOf(tests, k + 1), block))
                    .toArray(double[][]::new);
        }
    }

    /** Returns the loss with the first {@code least} test functions, and with each further one. */
    static double[] curve(Sample sample, OutcomeBridge preliminary, Design tests, int least) {
        Solution solution = preliminary.solution();
        Expr residual = solution.bind(preliminary.residual()).times(sample.weight());
        Expr slope = solution.bind(preliminary
                        .residual()
                        .derivative(preliminary.coefficients().index()))
                .times(sample.weight());
        Design terms = preliminary.coefficients().design();
        Batch batch = sample.withWeight(Expr.one()).batch();
        Batch.Total gram = batch.crossProduct(tests, Expr.one(), tests);
        Batch.Total spread = batch.crossProduct(tests, residual.squared(), tests);
        double[][] slopes = batch.crossProduct(tests, slope, terms).matrix();
        Basis efficient = Basis.of(spread.matrix(), slopes);

        RealMatrix first = MatrixUtils.createRealMatrix(Arrays.copyOf(efficient.slopes, least));
        OrderedCholesky information =
                OrderedCholesky.of(first.transpose().multiply(first).getData(), 1e-14);
        double[][] identity = MatrixUtils.createRealIdentityMatrix(terms.size()).getData();
        List<RealMatrix> inverses = new ArrayList<>(List.of(MatrixUtils.createRealMatrix(
                Arrays.stream(identity).map(information::solve).toArray(double[][]::new))));
        double[][] gains = new double[tests.size() - least][];
        for (int k = 0; k < gains.length; k++) {
            RealVector row = new ArrayRealVector(efficient.slopes[least + k]);
            RealVector pull = inverses.get(k).operate(row);
            RealVector gain = pull.mapDivide(1 + pull.dotProduct(row));
            gains[k] = gain.toArray();
            inverses.add(inverses.get(k).subtract(gain.outerProduct(pull)));
        }
        double[][] sums = sample.run(new MomentLoss(
                tests,
                residual,
                terms.map(slope::times),
                least,
                efficient,
                Basis.of(gram.matrix(), slopes),
                inverses.get(0).getData(),
                gains));
        return IntStream.range(0, sums.length)
                .mapToDouble(k -> Math.pow(
                                inverses.get(k)
                                        .operate(new ArrayRealVector(sums[k], 0, terms.size()))
                                        .getNorm(),
                                2)
                        + sample.size() * sums[k][terms.size()]
                        - inverses.get(k).getTrace())
                .toArray();
    }

    /** Returns, for each size, the vector {@code sum[x e (g - d)]} followed by the loss's second term. */
    @Override
    public double[][] over(RowBlock block) {
        int rows = block.size();
        int unknowns = gradient.size();
        double[] e = block.values(residual);
        double[][] g = block.values(gradient.terms());
        double[][] u = efficient.values(block.values(tests.terms()), block);
        double[][] v = plain.values(block.values(tests.terms()), block);
        double[] leverage = new double[rows];
        double[][] scaled = new double[u.length][rows];
        double[][] unexplained = new double[unknowns][];
        double[][] excess = new double[unknowns][];
        for (int k = 0; k < u.length; k++) {
            for (int i = 0; i < rows; i++) {
                leverage[i] += k < least ? u[k][i] * u[k][i] : 0;
                scaled[k][i] = u[k][i] * e[i] * e[i];
            }
        }
        for (int j = 0; j < unknowns; j++) {
            unexplained[j] = less(g[j], combine(leading(plain.slopes, j), Arrays.copyOf(v, least), block), rows);
            excess[j] = less(combine(leading(efficient.slopes, j), Arrays.copyOf(scaled, least), block), g[j], rows);
        }
        double[][] errors = Arrays.stream(firstInverse)
                .map(row -> combine(row, excess, block))
                .toArray(double[][]::new);

        double[][] sums = new double[gains.length + 1][unknowns + 1];
        for (int step = 0; step < sums.length; step++) {
            int k = least + step - 1;
            if (step > 0) {
                double[] surprise = less(scaled[k], combine(efficient.slopes[k], errors, block), rows);
                for (int i = 0; i < rows; i++) {
                    leverage[i] += u[k][i] * u[k][i];
                }
                for (int j = 0; j < unknowns; j++) {
                    Loops.addCombination(new double[] {gains[step - 1][j]}, new double[][] {surprise}, errors[j], rows);
                    Loops.addCombination(
                            new double[] {-plain.slopes[k][j]}, new double[][] {v[k]}, unexplained[j], rows);
                }
            }
            for (int j = 0; j < unknowns; j++) {
                sums[step][j] = sum(leverage, e, unexplained[j], rows);
                sums[step][unknowns] += sum(leverage, errors[j], errors[j], rows);
            }
        }
        return sums;
    }

    @Override
    public double[][] merge(double[][] earlier, double[][] later) {
        return MatrixUtils.createRealMatrix(earlier)
                .add(MatrixUtils.createRealMatrix(later))
                .getData();
    }

    private double[] leading(double[][] slopes, int column) {
        return Arrays.stream(slopes, 0, least).mapToDouble(row -> row[column]).toArray();
    }

    private static double[] combine(double[] coefficients, double[][] terms, RowBlock block) {
        double[] out = block.scratch();
        Arrays.fill(out, 0);
        Loops.addCombination(coefficients, terms, out, block.size());
        return out;
    }

    private static double[] less(double[] a, double[] b, int rows) {
        double[] out = Arrays.copyOf(a, rows);
        Loops.addCombination(new double[] {-1}, new double[][] {b}, out, rows);
        return out;
    }

    private static double sum(double[] a, double[] b, double[] c, int rows) {
        double sum = 0;
        for (int i = 0; i < rows; i++) {
            sum += a[i] * b[i] * c[i];
        }
        return sum;
    }
}
