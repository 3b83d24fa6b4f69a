package org.counterweight.core.rows;

import java.util.ArrayList;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import java.util.List;
import org.counterweight.core.expr.RowBlock;
import java.io.Serializable;
/** Computes several weighted cross products. A block whose weights are all zero never evaluates its terms. */
record CrossProductPass(Kernel kernel, List<Product> products) implements Pass<List<double[][]>> {
    record Product(Design left, Expr weight, Design right) implements Serializable {}

    @Override
    public List<double[][]> over(RowBlock block) {
        List<double[][]> sums = new ArrayList<>(products.size());
        for (Product product : products) {
            double[] weights = block.values(product.weight());
            if (block.isZero(weights)) {
                sums.add(new double[product.left().size()][product.right().size()]);
            } else {
                double[][] left = block.values(product.left().terms());
                double[][] right = product.right().equals(product.left()) ? left : block.values(product.right().terms());
                sums.add(kernel.crossProduct(left, weights, right, block));
            }
        }
        return sums;
    }

    @Override
    public List<double[][]> merge(List<double[][]> earlier, List<double[][]> later) {
        for (int position = 0; position < earlier.size(); position++) {
            add(earlier.get(position), later.get(position));
        }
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
