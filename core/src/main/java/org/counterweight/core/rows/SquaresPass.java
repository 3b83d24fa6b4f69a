package org.counterweight.core.rows;

import org.counterweight.core.expr.Compact;
import org.counterweight.core.expr.Design;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;

/** Computes each term's weighted sum of squares, without a column for the squares. */
record SquaresPass(Expr weight, Design terms) implements Pass<double[][]> {
    @Override
    public double[][] over(RowBlock block) {
        Compact compact = terms.compact();
        double[] weights = block.values(weight);
        if (block.isZero(weights)) {
            return new double[0][];
        }
        double[][] columns = block.values(compact.dense());
        double[][] sums = new double[1 + compact.families().size()][columns.length];
        for (int j = 0; j < columns.length; j++) {
            sums[0][j] = squares(columns[j], weights, block.size());
        }
        for (int g = 1; g < sums.length; g++) {
            Compact.Family family = compact.families().get(g - 1);
            sums[g] = Scatter.sums(
                    Scatter.codes(family, block),
                    family.codes(),
                    weights,
                    block.values(family.multiplier().squared()));
        }
        return sums;
    }

    /** Returns the column of the terms' sums, from those of the dense terms and then of each family's codes. */
    double[][] matrix(double[][] sums) {
        return terms.compact().places().stream()
                .map(place -> new double[] {
                    sums.length == 0
                            ? 0
                            : place.off() * place.off() * sums[0][place.dense()]
                                    + (place.isDense()
                                            ? 0
                                            : (place.on() + place.off())
                                                    * place.step()
                                                    * sums[1 + place.family()][place.code()])
                })
                .toArray(double[][]::new);
    }

    private static double squares(double[] x, double[] weights, int size) {
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
        int i = 0;
        for (; i + 4 <= size; i += 4) {
            s0 += weights[i] * x[i] * x[i];
            s1 += weights[i + 1] * x[i + 1] * x[i + 1];
            s2 += weights[i + 2] * x[i + 2] * x[i + 2];
            s3 += weights[i + 3] * x[i + 3] * x[i + 3];
        }
        for (; i < size; i++) {
            s0 += weights[i] * x[i] * x[i];
        }
        return (s0 + s1) + (s2 + s3);
    }

    @Override
    public double[][] merge(double[][] earlier, double[][] later) {
        if (earlier.length == 0 || later.length == 0) {
            return earlier.length == 0 ? later : earlier;
        }
        CrossProductPass.add(earlier, later);
        return earlier;
    }
}
