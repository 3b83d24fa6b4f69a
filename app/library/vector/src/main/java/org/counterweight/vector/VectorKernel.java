package org.counterweight.vector;

import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.internal.Kernel;

/**
 * The cross product with the processor's vector instructions, wherever they are faster. Its sums have the plain kernel's bits, so no result depends on which
 * of the two made them.
 */
public final class VectorKernel implements Kernel {
    /** A narrower matrix leaves too many lanes empty. */
    private static final int LEAST_WIDTH = 12;

    @Override
    public int priority() {
        return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent() ? 1 : -1;
    }

    @Override
    public double[][] crossProduct(double[][] left, double[] weights, double[][] right, RowBlock block) {
        long products = (long) left.length * right.length * block.size();
        if (Math.min(left.length, right.length) >= LEAST_WIDTH && Race.MATRIX.isWon(products)) {
            return Tiles.product(left, weights, right, block);
        }
        if (left.length == 1 && right.length > 1 && Race.DOTS.isWon(products)) {
            return new double[][] {Dots.products(right, weights, left[0], block)};
        }
        return Race.PLAIN.crossProduct(left, weights, right, block);
    }

    @Override
    public double[] squares(double[][] columns, double[] weights, RowBlock block) {
        return Race.SQUARES.isWon((long) columns.length * block.size())
                ? Dots.squares(columns, weights, block)
                : Race.PLAIN.squares(columns, weights, block);
    }
}
