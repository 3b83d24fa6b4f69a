package org.counterweight.core.rows;

import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;

/** Computes each term's weighted sum of squares, without a column for the squares. */
record SquaresPass(Expr weight, Design terms) implements Pass<double[][]> {
    @Override
    public double[][] over(RowBlock block) {
        double[][] sums = new double[terms.size()][1];
        double[] weights = block.values(weight);
        double[][] columns = block.isZero(weights) ? new double[0][] : block.values(terms.terms());
        for (int j = 0; j < columns.length; j++) {
            sums[j][0] = squares(columns[j], weights, block.size());
        }
        return sums;
    }

    private static double squares(double[] x, double[] weights, int size) {
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
        int i = 0;
        for (; i + 4 <= size; i += 4) {
            s0 += weights[i] * x[i] * x[i];
            s1 += weights[i + 1] * x[i + 1] * x[i + 1];
            s2 += weights[i + 2] * x[i + 2] * x[i + 2];
            s3 += weights[i + 3] * x[i + 3] * x[i + 3];
        }
        for (; i < size; i++) {
            s0 += weights[i] * x[i] * x[i];
        }
        return (s0 + s1) + (s2 + s3);
    }

    @Override
    public double[][] merge(double[][] earlier, double[][] later) {
        CrossProductPass.add(earlier, later);
        return earlier;
    }
}
