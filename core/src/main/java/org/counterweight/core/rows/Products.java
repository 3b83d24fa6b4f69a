package org.counterweight.core.rows;

import java.io.Serializable;
import org.counterweight.core.expr.Compact;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;

/** The weighted cross product of two {@link Compact} designs. Its size grows with the levels, and not with their square. */
final class Products implements Serializable {
    /** That of rows without weight. */
    static final Products NONE = new Products();

    private double[][] dense = {};

    /** For each family of the left design and each dense term of the right, the sums by code. */
    private double[][][] leftByCode = {};

    /** The same with the sides exchanged, unless they are one design. */
    private double[][][] rightByCode = {};

    /** For each pair of families; the lower half alone if the sides are one design. */
    private CrossTable[][] tables = {};

    private Products() {}

    Products(Kernel kernel, Compact left, Expr weight, Compact right, boolean symmetric, RowBlock block) {
        double[][] columns = block.values(left.dense());
        double[][] others = symmetric ? columns : block.values(right.dense());
        dense = kernel.crossProduct(columns, block.values(weight), others, block);
        if (left.families().isEmpty() && right.families().isEmpty()) {
            return;
        }
        leftByCode = byCode(left, weight, others, block);
        rightByCode = symmetric ? rightByCode : byCode(right, weight, columns, block);
        tables = new CrossTable[left.families().size()][];
        for (int g = 0; g < tables.length; g++) {
            tables[g] = new CrossTable[symmetric ? g + 1 : right.families().size()];
            for (int h = 0; h < tables[g].length; h++) {
                tables[g][h] =
                        new CrossTable(left.families().get(g), right.families().get(h), weight, block);
            }
        }
    }

    private static double[][][] byCode(Compact side, Expr weight, double[][] columns, RowBlock block) {
        double[][][] sums = new double[side.families().size()][columns.length][];
        for (int g = 0; g < sums.length; g++) {
            Compact.Family family = side.families().get(g);
            int[] codes = Scatter.codes(family, block);
            double[] weights = block.values(weight.times(family.multiplier()));
            for (int j = 0; j < columns.length; j++) {
                sums[g][j] = Scatter.sums(codes, family.codes(), weights, columns[j]);
            }
        }
        return sums;
    }

    boolean isUndefined() {
        return dense.length > 0 && dense[0].length > 0 && Double.isNaN(dense[0][0]);
    }

    Products plus(Products later) {
        if (dense.length == 0 || later.dense.length == 0) {
            return dense.length == 0 ? later : this;
        }
        CrossProductPass.add(dense, later.dense);
        for (int g = 0; g < tables.length; g++) {
            CrossProductPass.add(leftByCode[g], later.leftByCode[g]);
            for (int h = 0; h < tables[g].length; h++) {
                tables[g][h].add(later.tables[g][h]);
            }
        }
        for (int h = 0; h < rightByCode.length; h++) {
            CrossProductPass.add(rightByCode[h], later.rightByCode[h]);
        }
        return this;
    }

    /** Returns a new matrix with an entry for each pair of the designs' own terms. */
    synchronized double[][] matrix(Compact left, Compact right, boolean symmetric) {
        Compact.Place[] columns = right.places().toArray(Compact.Place[]::new);
        double[][] matrix = new double[left.places().size()][columns.length];
        for (int j = 0; j < matrix.length && dense.length > 0; j++) {
            fill(matrix[j], left.places().get(j), columns, symmetric);
        }
        return matrix;
    }

    private void fill(double[] entries, Compact.Place row, Compact.Place[] columns, boolean symmetric) {
        double[] own = dense[row.dense()].clone();
        for (int k = 0; k < own.length && !row.isDense(); k++) {
            own[k] = row.off() * own[k] + row.step() * leftByCode[row.family()][k][row.code()];
        }
        double[][][] byCode = symmetric ? leftByCode : rightByCode;
        for (int k = 0; k < columns.length; k++) {
            Compact.Place column = columns[k];
            entries[k] = column.off() * own[column.dense()];
            if (!column.isDense()) {
                double atCode = row.off() * byCode[column.family()][row.dense()][column.code()];
                if (!row.isDense()) {
                    atCode += row.step()
                            * (symmetric && column.family() > row.family()
                                    ? tables[column.family()][row.family()].at(column.code(), row.code())
                                    : tables[row.family()][column.family()].at(row.code(), column.code()));
                }
                entries[k] += column.step() * atCode;
            }
        }
    }
}
