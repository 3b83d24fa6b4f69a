package org.counterweight.vector;

import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Kernel;

/** The cross product with the processor's vector instructions. Its last digits depend on their width. */
public final class VectorKernel implements Kernel {
    @Override
    public int priority() {
        return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent() ? 1 : -1;
    }

    @Override
    public double[][] crossProduct(double[][] left, double[] weights, double[][] right, RowBlock block) {
        return Tiles.product(left, weights, right, block);
    }
}
