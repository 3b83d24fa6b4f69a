package org.counterweight.core.rows;

import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;

/** Computes a weighted cross product. A block whose weights are all zero never evaluates its terms. */
record CrossProductPass(Kernel kernel, Design left, Expr weight, Expr factor, Design right)
        implements Pass<double[][]> {
    @Override
    public double[][] over(RowBlock block) {
        if (block.isZero(block.values(weight)) || block.isZero(block.values(factor))) {
            return new double[left.size()][right.size()];
        }
        Expr product = factor.times(weight);
        double[][] sums = sums(block, product);
        // The factor may be undefined in rows without weight. That is rare, so it is looked for only afterwards.
        return Double.isNaN(sums[0][0]) ? sums(block, product.when(weight)) : sums;
    }

    private double[][] sums(RowBlock block, Expr weights) {
        double[][] columns = block.values(left.terms());
        return kernel.crossProduct(
                columns, block.values(weights), right.equals(left) ? columns : block.values(right.terms()), block);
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
