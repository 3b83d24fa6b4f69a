package org.counterweight.core.rows;

import java.util.ArrayList;
import java.util.Arrays;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;
/**
 * Weighted sums that share one pass over the rows. Ask for all of them, then read any: the first read runs the pass.
 * A batch belongs to one thread.
 */
public final class Batch {
    private final Sample sample;
    private final Kernel kernel;
    private final List<CrossProductPass.Product> products = new ArrayList<>();
    private @Nullable List<double[][]> results;

    Batch(Sample sample, Kernel kernel) {
        this.sample = sample;
        this.kernel = kernel;
    }

    /** Asks for {@code sum[s f]}, where s is the sample's weight. */
    public Total sum(Expr factor) {
        return sum(factor, Design.CONSTANT);
    }

    /** Asks for {@code sum[s f u]} for each term u. */
    public Total sum(Expr factor, Design terms) {
        return crossProduct(terms, factor, Design.CONSTANT);
    }

    /** Asks for {@code sum[s f u v']}. It costs half as much when both designs are the same object. */
    public Total crossProduct(Design left, Expr factor, Design right) {
        if (results != null) {
            throw new IllegalStateException("This batch has already run");
        }
        Expr weight = sample.weight();
        products.add(new CrossProductPass.Product(left, factor.times(weight).when(weight), right));
        return new Total(products.size() - 1);
    }

    /** A sum that was asked for. Each read returns a new array. */
    public final class Total {
        private final int position;

        private Total(int position) {
            this.position = position;
        }

        public double scalar() {
            return result()[0][0];
        }

        public double[] vector() {
            return Arrays.stream(result()).mapToDouble(row -> row[0]).toArray();
        }

        public double[][] matrix() {
            return Arrays.stream(result()).map(double[]::clone).toArray(double[][]::new);
        }

        private double[][] result() {
            if (results == null) {
                results = sample.run(new CrossProductPass(kernel, List.copyOf(products)));
            }
            return results.get(position);
        }
    }
}
