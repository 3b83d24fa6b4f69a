package org.counterweight.passes;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.counterweight.core.expr.Expr;
import org.counterweight.core.expr.RowBlock;
import org.counterweight.core.internal.Compact;

/** Sums by the codes of two families. Until there are nearly as many rows as cells, it is only a list of the rows. */
final class CrossTable implements Serializable {
    /** The codes of the second family, or 0 where both families have one column, so that only equal codes meet. */
    private final int width;

    private final int size;
    private final List<Listed> listed = new ArrayList<>();
    private int rows;
    private double[] cells = {};

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Listed(int[] cells, double[] values) implements Serializable {}

    CrossTable(Compact.Family first, Compact.Family second, Expr weight, RowBlock block) {
        width = first.code().equals(second.code()) ? 0 : second.codes();
        Density.require(first.codes(), width);
        size = first.codes() * Math.max(1, width);
        int[] codes = Scatter.codes(first.code(), block);
        if (width > 0) {
            int[] others = Scatter.codes(second.code(), block);
            Arrays.setAll(codes, i -> codes[i] * width + others[i]);
        }
        listed.add(new Listed(
                codes,
                Arrays.copyOf(
                        block.values(weight.times(first.multiplier()).times(second.multiplier())), codes.length)));
        rows = codes.length;
        tabulateFrom(size);
    }

    void add(CrossTable later) {
        listed.addAll(later.listed);
        rows += later.rows;
        if (cells.length == 0) {
            cells = later.cells;
        } else if (later.cells.length > 0) {
            CrossProductPass.add(cells, later.cells);
        }
        tabulateFrom(width == 0 ? 0 : size / 4);
    }

    private void tabulateFrom(int least) {
        if (cells.length == 0 && rows < least) {
            return;
        }
        cells = cells.length == 0 ? new double[size] : cells;
        for (Listed some : listed) {
            Scatter.add(some.cells, some.values, cells);
        }
        listed.clear();
        rows = 0;
    }

    double at(int first, int second) {
        if (rows > 0) {
            tabulateFrom(0);
        }
        return width > 0 ? cells[first * width + second] : first == second ? cells[first] : 0;
    }
}
