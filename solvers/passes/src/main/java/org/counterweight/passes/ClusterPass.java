package org.counterweight.passes;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.internal.Kernel;
import org.counterweight.core.rows.Pass;

/**
 * Sums the outer products of cluster totals. A cluster's rows are consecutive, so only the clusters at the two ends of
 * a run of rows can be unfinished, and a sum stays K by K however many clusters there are.
 */
record ClusterPass(Kernel kernel, Expr weight, Expr label, List<Expr> formulas) implements Pass<ClusterPass.Run> {
    @Override
    public Run over(RowBlock block) {
        double[] labels = block.values(label);
        double[] weights = block.values(weight);
        int[] positions = new int[block.size()];
        int last = 0;
        for (int i = 1; i < positions.length; i++) {
            last += labels[i] == labels[i - 1] ? 0 : 1;
            positions[i] = last;
        }
        double[][] totals = new double[formulas.size()][];
        for (int j = 0; j < totals.length; j++) {
            double[] values = block.values(formulas.get(j));
            totals[j] = block.scratch();
            Arrays.fill(totals[j], 0);
            for (int i = 0; i < positions.length; i++) {
                totals[j][positions[i]] += weights[i] == 0 ? 0 : weights[i] * values[i];
            }
        }
        double[] finished = block.scratch();
        Arrays.fill(finished, 0);
        Arrays.fill(finished, 1, Math.max(1, last), 1);
        Run run = new Run(kernel.crossProduct(totals, finished, totals, block), Math.max(0, last - 1));
        run.append(End.of(labels[0], totals, 0));
        if (last > 0) {
            run.append(End.of(labels[positions.length - 1], totals, last));
        }
        return run;
    }

    @Override
    public Run merge(Run earlier, Run later) {
        CrossProductPass.add(earlier.products, later.products);
        earlier.finished += later.finished;
        later.ends.forEach(earlier::append);
        return earlier;
    }

    /** The total so far of a cluster that may go on in the neighbouring rows. */
    private static final class End implements Serializable {
        private final double label;
        private final double[] total;

        private End(double label, double[] total) {
            this.label = label;
            this.total = total;
        }

        static End of(double label, double[][] totals, int position) {
            return new End(
                    label,
                    Arrays.stream(totals)
                            .mapToDouble(column -> column[position])
                            .toArray());
        }
    }

    /** The sum over consecutive rows. */
    static final class Run implements Serializable {
        private final double[][] products;
        private final List<End> ends = new ArrayList<>();
        private long finished;

        private Run(double[][] products, long finished) {
            this.products = products;
            this.finished = finished;
        }

        private void append(End next) {
            if (!ends.isEmpty() && ends.get(ends.size() - 1).label == next.label) {
                CrossProductPass.add(ends.get(ends.size() - 1).total, next.total);
                return;
            }
            if (ends.size() == 2) {
                finish(ends.remove(1));
            }
            ends.add(next);
        }

        private void finish(End cluster) {
            for (int j = 0; j < products.length; j++) {
                for (int k = 0; k < products.length; k++) {
                    products[j][k] += cluster.total[j] * cluster.total[k];
                }
            }
            finished++;
        }

        double[][] products() {
            ends.forEach(this::finish);
            ends.clear();
            return products;
        }

        double[][] covariance() {
            double[][] sums = products();
            double factor = finished / (finished - 1.0);
            return Arrays.stream(sums)
                    .map(row -> Arrays.stream(row).map(value -> factor * value).toArray())
                    .toArray(double[][]::new);
        }
    }
}
