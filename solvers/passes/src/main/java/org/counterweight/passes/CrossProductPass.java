package org.counterweight.passes;

import org.counterweight.algebra.Matrix;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.internal.Kernel;
import org.counterweight.core.rows.Pass;

/** Computes a weighted cross product. A block whose weights are all zero never evaluates its terms. */
record CrossProductPass(Kernel kernel, Design left, Expr weight, Expr factor, Design right) implements Pass<Products> {
    @Override
    public Products over(RowBlock block) {
        return borrowing(block).settled();
    }

    @Override
    public Products extend(Products earlier, RowBlock block) {
        return earlier.plus(borrowing(block)).settled();
    }

    private Products borrowing(RowBlock block) {
        if (block.isZero(block.values(weight)) || block.isZero(block.values(factor))) {
            return Products.NONE;
        }
        Expr product = factor.times(weight);
        Products sums = sums(block, product);
        // The factor may be undefined in rows without weight. That is rare, so it is looked for only afterwards.
        return sums.isUndefined() ? sums(block, product.when(weight)) : sums;
    }

    private Products sums(RowBlock block, Expr weights) {
        return new Products(kernel, left.compact(), weights, right.compact(), right.equals(left), block);
    }

    @Override
    public Products merge(Products earlier, Products later) {
        return earlier.plus(later);
    }

    Matrix matrix(Products sums) {
        return sums.matrix(left.compact(), right.compact(), right.equals(left));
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

    @Override
    public int grain() {
        return Math.max(ByCode.grain(left), ByCode.grain(right));
    }
}
