package org.counterweight.core.internal;

import java.io.Serializable;
import org.counterweight.algebra.Loops;
import org.counterweight.core.expr.RowBlock;

/** The one hot loop: the weighted cross product of columns. Every gradient, Hessian and Jacobian is made of these. */
public interface Kernel extends Serializable {
    /**
     * Returns {@code U' diag(w) V} over a block's rows. The result must depend on the values alone.
     *
     * @param right the same array as {@code left} when the product is symmetric
     * @param block gives the number of rows and lends scratch space
     */
    double[][] crossProduct(double[][] left, double[] weights, double[][] right, RowBlock block);

    /** Returns the diagonal of {@code U' diag(w) U}. */
    default double[] squares(double[][] columns, double[] weights, RowBlock block) {
        double[] sums = new double[columns.length];
        for (int j = 0; j < sums.length; j++) {
            sums[j] = Loops.squares(columns[j], weights, block.size());
        }
        return sums;
    }

    /** Returns its rank among the installed kernels, of which the highest is used. It is negative if this cannot run. */
    default int priority() {
        return 0;
    }
}
