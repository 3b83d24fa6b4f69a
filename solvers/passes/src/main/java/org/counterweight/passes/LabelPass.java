package org.counterweight.passes;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.rows.Pass;

/** Sums formulas by a label whose rows may lie anywhere. Its sum grows with the number of labels. */
record LabelPass(Expr weight, Expr label, List<Expr> formulas) implements Pass<LabelPass.Totals> {
    @Override
    public Totals over(RowBlock block) {
        double[] labels = block.values(label);
        double[] weights = block.values(weight);
        double[][] values = block.values(formulas);
        Totals totals = new Totals();
        for (int i = 0; i < block.size(); i++) {
            double[] total = totals.byLabel.computeIfAbsent(labels[i], key -> new double[values.length]);
            for (int j = 0; j < total.length; j++) {
                total[j] += weights[i] == 0 ? 0 : weights[i] * values[j][i];
            }
        }
        return totals;
    }

    @Override
    public Totals merge(Totals earlier, Totals later) {
        later.byLabel.forEach((key, more) -> {
            double[] total = earlier.byLabel.putIfAbsent(key, more);
            if (total != null) {
                CrossProductPass.add(total, more);
            }
        });
        return earlier;
    }

    /** Each label's totals, in the order in which the labels first occur. */
    static final class Totals implements Serializable {
        private final Map<Double, double[]> byLabel = new LinkedHashMap<>();

        int count() {
            return byLabel.size();
        }

        double[][] products() {
            int size = byLabel.values().iterator().next().length;
            double[][] products = new double[size][size];
            for (double[] total : byLabel.values()) {
                for (int j = 0; j < size; j++) {
                    for (int k = 0; k < size; k++) {
                        products[j][k] += total[j] * total[k];
                    }
                }
            }
            return products;
        }
    }
}
