package org.counterweight.core.rows;

import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;

/** Computes a weighted cross product. A block whose weights are all zero never evaluates its terms. */
record CrossProductPass(Kernel kernel, Design left, Expr weight, Design right) implements Pass<double[][]> {
    @Override
    public double[][] over(RowBlock block) {
        double[] weights = block.values(weight);
        if (block.isZero(weights)) {
            return new double[left.size()][right.size()];
        }
        double[][] columns = block.values(left.terms());
        return kernel.crossProduct(columns, weights, right.equals(left) ? columns : block.values(right.terms()), block);
    }

    @Override
    public double[][] merge(double[][] earlier, double[][] later) {
        add(earlier, later);
        return earlier;
    }

    static void add(double[][] total, double[][] more) {
        for (int j = 0; j < total.length; j++) {
            add(total[j], more[j]);
        }
    }

    static void add(double[] total, double[] more) {
        for (int k = 0; k < total.length; k++) {
            total[k] += more[k];
        }
    }
}
